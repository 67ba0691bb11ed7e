package overlay

import (
	"bytes"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/mod/modfile"

	"github.com/autostub/autostub/internal/gotext"
	"github.com/autostub/autostub/internal/locate"
	"github.com/autostub/autostub/internal/parallel"
)

// sources is the Go files of the main modules, as seen through the user's overlay. What cannot be
// read or parsed is passed over: the go command will report it.
type sources struct {
	modules  []module // the innermost first
	overlay  map[string]string
	contents map[string][]byte
	parsed   map[string]*file
	folders  map[string][]string // the Go files of each folder that was asked for
}

type module struct{ dir, path string }

func newSources(s search) (*sources, error) {
	src := &sources{overlay: map[string]string{}, contents: map[string][]byte{}, parsed: map[string]*file{}, folders: map[string][]string{}}
	if s.UserOverlay != "" {
		var user overlayFile
		if err := readJSON(s.UserOverlay, &user); err != nil {
			return nil, fmt.Errorf("cannot read the -overlay: %w", err)
		}
		for from, to := range user.Replace {
			if to != "" {
				to = absolute(s.Folders[0], to)
			}
			src.overlay[absolute(s.Folders[0], from)] = to
		}
	}
	for _, dir := range s.Modules {
		if modulePath := modfile.ModulePath(src.read(filepath.Join(dir, "go.mod"))); modulePath != "" {
			src.modules = append(src.modules, module{dir, modulePath})
		}
	}
	slices.SortStableFunc(src.modules, func(a, b module) int { return len(b.dir) - len(a.dir) })
	return src, nil
}

func (s *sources) read(name string) []byte {
	if actual, ok := s.overlay[name]; ok {
		name = actual
	}
	content, _ := os.ReadFile(name)
	return content
}

// list gives the Go files of a folder, and its other entries.
func (s *sources) list(dir string) (files []string, others []fs.DirEntry) {
	entries, _ := os.ReadDir(dir)
	for _, entry := range entries {
		if isGoFile(entry.Name()) && (entry.Type().IsRegular() || entry.Type() == fs.ModeSymlink) {
			files = append(files, filepath.Join(dir, entry.Name()))
		} else {
			others = append(others, entry)
		}
	}
	for name := range s.overlay {
		if filepath.Dir(name) == dir && isGoFile(filepath.Base(name)) && !slices.Contains(files, name) {
			files = append(files, name)
		}
	}
	return files, others
}

func isGoFile(name string) bool { return strings.HasSuffix(name, ".go") && !isHidden(name) }

func isHidden(name string) bool { return name[0] == '.' || name[0] == '_' }

// walk lists the Go files that "./..." covers from each root, less those of nested modules.
func (s *sources) walk(roots []string) (all []string) {
	var visit func(dir string)
	visit = func(dir string) {
		if _, seen := s.folders[dir]; seen {
			return
		}
		files, others := s.list(dir)
		has := func(name string) bool {
			return slices.ContainsFunc(others, func(e fs.DirEntry) bool { return e.Name() == name })
		}
		if m, ok := s.moduleOf(dir); !ok || m.dir != dir && has("go.mod") {
			return
		}
		s.folders[dir], all = files, append(all, files...)
		for _, entry := range others {
			if name := entry.Name(); entry.IsDir() && !isHidden(name) && !slices.Contains(passedOver, name) {
				visit(filepath.Join(dir, name))
			}
		}
	}
	for _, root := range roots {
		visit(root)
	}
	return all
}

// passedOver are the folders whose tests run only when they are named.
var passedOver = []string{"testdata", "vendor", "node_modules", "firstBackupBeforeAutostub", "latestBackup"}

// matching reads the files in parallel, and gives those whose content passes the test, in order.
func (s *sources) matching(files []string, test func(content []byte) bool) []string {
	passed := make([]string, len(files))
	parallel.Each(len(files), func(i int) {
		if test(s.read(files[i])) {
			passed[i] = files[i]
		}
	})
	return slices.DeleteFunc(passed, func(name string) bool { return name == "" })
}

// declaring parses the files of a folder that may declare a name.
func (s *sources) declaring(dir, word string) (files []*file) {
	if _, seen := s.folders[dir]; !seen {
		s.folders[dir], _ = s.list(dir)
	}
	for _, name := range s.folders[dir] {
		if mayDeclare(s.cached(name), word) {
			if f := s.parse(name); f != nil {
				files = append(files, f)
			}
		}
	}
	return files
}

// mayDeclare is a quick look for a name that is not part of a longer one, selected, or in a comment line.
func mayDeclare(src []byte, name string) bool {
	for at := 0; ; {
		i := bytes.Index(src[at:], []byte(name))
		if i < 0 {
			return false
		}
		before := src[:at+i]
		if at += i + len(name); len(before) == 0 || at == len(src) {
			continue
		}
		line := bytes.TrimSpace(before[bytes.LastIndexByte(before, '\n')+1:])
		if strings.IndexByte(" \t\n,;()/", before[len(before)-1]) >= 0 && strings.IndexByte(" \t\r\n,=([*/", src[at]) >= 0 &&
			!bytes.HasPrefix(line, []byte("//")) {
			return true
		}
	}
}

func (s *sources) cached(name string) []byte {
	if _, ok := s.contents[name]; !ok {
		s.contents[name] = s.read(name)
	}
	return s.contents[name]
}

func (s *sources) parse(name string) *file {
	if _, ok := s.parsed[name]; !ok {
		s.parsed[name] = parseFile(name, s.cached(name))
	}
	return s.parsed[name]
}

func (s *sources) moduleOf(dir string) (module, bool) {
	for _, m := range s.modules {
		if locate.Within(m.dir, dir) {
			return m, true
		}
	}
	return module{}, false
}

func (m module) importPath(dir string) string {
	return path.Join(m.path, filepath.ToSlash(strings.TrimPrefix(dir, m.dir)))
}

// folderOf gives the folder of a package of a main module, or "".
func (s *sources) folderOf(importPath string) string {
	var best module
	for _, m := range s.modules {
		if strings.HasPrefix(importPath+"/", m.path+"/") && len(m.path) > len(best.path) {
			best = m
		}
	}
	dir := filepath.Join(best.dir, strings.TrimPrefix(importPath, best.path))
	if best.path == "" || locate.Above(dir, "go.mod") != best.dir {
		return ""
	}
	return dir
}

// file is a parsed Go file.
type file struct {
	*ast.File
	path string
	src  []byte
}

// parseFile returns nil for a file with a syntax error.
func parseFile(name string, src []byte) *file {
	src = bytes.TrimPrefix(src, []byte(gotext.ByteOrderMark)) // It is legal only at the very start.
	syntax, err := parser.ParseFile(token.NewFileSet(), name, src, parser.SkipObjectResolution)
	if err != nil {
		return nil
	}
	return &file{syntax, name, src}
}

func (f *file) dir() string { return filepath.Dir(f.path) }

func (f *file) offset(pos token.Pos) int { return int(pos - f.FileStart) }

func (f *file) text(node ast.Node) string {
	return string(f.src[f.offset(node.Pos()):f.offset(node.End())])
}

// preamble is the text up to the end of the imports, and the embed directives.
func (f *file) preamble() string {
	end := f.Name.End()
	if len(f.Imports) > 0 {
		end = f.Imports[len(f.Imports)-1].End()
	}
	text := slices.Clone(f.src[:f.offset(end)])
	for line := range bytes.Lines(f.src) {
		if bytes.Contains(line, []byte("//go:embed")) {
			text = append(text, line...)
		}
	}
	return string(text)
}
