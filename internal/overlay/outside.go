package overlay

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// A package outside the main modules is rewritten on its way to the compiler: Toolexec hands that
// copies of the files, in the go command's own work folder. Two things follow.
//
// The build cache does not see the copies. So the package gets a compiler flag that does nothing but
// differ with the rewrite, and only a compiler that is given the flag gets the copies. Plain
// "go test" thus never finds a rewritten package in the cache.
//
// And the package cannot import the runtime, which imports the standard library. So both declare a
// variable under one link name; see outsideSeams in the runtime.

// outsideRewrite is the change to one package outside the main modules.
type outsideRewrite struct {
	targets
}

// linkFile is the file that a rewritten package gains. It must compile under any go directive.
const linkFile = `package %s

import _ "unsafe"

//go:linkname _autostubOutside autostub.outsideSeams
var _autostubOutside struct {
	finders [8]func(seam string, signature, receiver interface{}) interface{}
	opened  [][2]string
}

//go:norace
func _autostubFind(seam string, signature, receiver interface{}) interface{} {
	for i := range _autostubOutside.finders {
		find := _autostubOutside.finders[i]
		if find == nil {
			break
		}
		if standIn := find(seam, signature, receiver); standIn != nil {
			return standIn
		}
	}
	return nil
}

func _autostubOpen(symbol, refusal string) {
	_autostubOutside.opened = append(_autostubOutside.opened, [2]string{symbol, refusal})
}

func init() {
%s}
`

// apply returns a file of the package with its targets diverted, and the statements that announce
// them. The content is nil if the file has no target.
func (r *outsideRewrite) apply(importPath string, f *file) (content []byte, announcements string) {
	seams := r.seamsIn(f)
	if len(seams) == 0 {
		return nil, ""
	}
	// The prefix differs from that of the overlay, which may have rewritten a module of the workspace too.
	e := &editor{file: f, helperPrefix: prefix + "Outside_"}
	for _, s := range seams {
		refusal := refusalOf(s.decl, true)
		for _, symbol := range s.symbols() {
			announcements += fmt.Sprintf("\t_autostubOpen(%q, %q)\n", importPath+"."+symbol, refusal)
		}
		if refusal == "" {
			e.divert(s, []lookupFunc{lookupOutside(importPath + "." + s.name)})
		}
	}
	return e.result(), announcements
}

func lookupOutside(symbol string) lookupFunc {
	return func(signature, receiver string) string {
		if receiver == "" {
			receiver = "nil"
		}
		return fmt.Sprintf("_autostubFind(%q, %s, %s)", symbol, signature, receiver)
	}
}

// mayBeIn is a quick look for the name of a target in a file.
func (r *outsideRewrite) mayBeIn(content []byte) bool {
	for key := range r.Funcs {
		if mayDeclare(content, key[strings.LastIndex(key, ".")+1:]) {
			return true
		}
	}
	return r.Types.mayBeIn(content)
}

// rewriteOutsidePackage returns the command of the compiler, with rewritten files if its package
// has targets. The compiler is at an index in the command.
func rewriteOutsidePackage(dir string, command []string, compiler int) ([]string, error) {
	l, err := readLayer(dir)
	if err != nil {
		return nil, err
	}
	args := command[compiler+1:]
	importPath := valueOfFlag(args, "-p")
	r := l.Outside[importPath]
	isCachedApart := l.Lasting || slices.ContainsFunc(args, func(arg string) bool { return strings.HasPrefix(arg, cacheFlagPrefix) })
	if r == nil || !isCachedApart {
		return command, nil
	}

	command = slices.Clone(command)
	workDir := filepath.Dir(valueOfFlag(args, "-o"))
	var pkg, announcements string
	// The files come last.
	for i := len(command) - 1; i > compiler && strings.HasSuffix(command[i], ".go"); i-- {
		source, err := filepath.Abs(command[i])
		if err != nil {
			return nil, err
		}
		content, err := os.ReadFile(source)
		if err != nil {
			return nil, err
		}
		if !r.mayBeIn(content) {
			continue
		}
		f := parseFile(source, content)
		if f == nil {
			continue // The compiler will say why.
		}
		rewritten, statements := r.apply(importPath, f)
		if rewritten == nil {
			continue
		}
		pkg = f.Name.Name
		announcements += statements
		command[i] = copyIn(workDir, source)
		if err := writeFile(command[i], namedAs(source, rewritten)); err != nil {
			return nil, err
		}
	}
	if pkg == "" {
		return command, nil
	}
	link := filepath.Join(workDir, "autostub_link.go")
	return append(command, link), writeFile(link, fmt.Appendf(nil, linkFile, pkg, announcements))
}
