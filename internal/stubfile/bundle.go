package stubfile

import (
	"fmt"
	"go/ast"
	"go/build/constraint"
	"go/parser"
	"go/token"
	"io/fs"
	"path"
	"slices"
	"strings"
	"sync"

	"github.com/autostub/autostub/internal"
)

// bundle is the runtime's sources of one package and one build line, joined into one file.
type bundle struct {
	name        string // a slash path from the runtime's folder
	packageName string
	buildLine   string
	doc         string
	imports     []string // as an import line spells them
	code        []string // of each source, less its head and its imports
}

// runtimeBundles returns the files of the runtime. The sources are part of the binary, and a test
// bundles them, so a failure is a broken invariant.
var runtimeBundles = sync.OnceValue(func() []*bundle {
	sources, err := fs.Sub(internal.Runtime, "stub")
	if err != nil {
		panic(err)
	}
	bundles, err := bundleAll(sources)
	if err != nil {
		panic(err)
	}
	return bundles
})

// bundleAll joins the Go files of each folder that have the same build line.
func bundleAll(sources fs.FS) ([]*bundle, error) {
	var bundles []*bundle
	err := fs.WalkDir(sources, ".", func(name string, _ fs.DirEntry, err error) error {
		isSource := strings.HasSuffix(name, ".go") && !strings.HasSuffix(name, "_test.go")
		if err != nil || !isSource {
			return err
		}
		source, err := readSource(sources, name)
		if err != nil {
			return err
		}
		i := slices.IndexFunc(bundles, func(b *bundle) bool {
			return path.Dir(b.name) == path.Dir(name) && b.buildLine == source.buildLine
		})
		if i < 0 {
			bundles = append(bundles, source)
		} else {
			bundles[i].join(source)
		}
		return nil
	})
	nameAfterPackages(bundles)
	return bundles, err
}

// nameAfterPackages gives the bundle with the most sources of each folder its package's name, so that
// the name in a user's module does not depend on how the sources are split. Any other keeps the name of
// a source.
func nameAfterPackages(bundles []*bundle) {
	for _, b := range bundles {
		name := path.Join(path.Dir(b.name), b.packageName+".go")
		outranks := func(other *bundle) bool {
			isRival := other != b && path.Dir(other.name) == path.Dir(b.name)
			return isRival && (other.name == name || len(other.code) > len(b.code))
		}
		if !slices.ContainsFunc(bundles, outranks) {
			b.name = name
		}
	}
}

// readSource returns a bundle of one source.
func readSource(sources fs.FS, name string) (*bundle, error) {
	data, err := fs.ReadFile(sources, name)
	if err != nil {
		return nil, err
	}
	file, err := parser.ParseFile(token.NewFileSet(), name, data, parser.ImportsOnly|parser.ParseComments|parser.SkipObjectResolution)
	if err != nil {
		return nil, fmt.Errorf("the runtime: %w", err)
	}
	text := string(data)
	textOf := func(node ast.Node) string { return text[node.Pos()-file.FileStart : node.End()-file.FileStart] }

	b := &bundle{name: name, packageName: file.Name.Name}
	for _, group := range file.Comments {
		if line := group.List[0].Text; constraint.IsGoBuild(line) {
			b.buildLine = line
		}
	}
	if file.Doc != nil {
		b.doc = textOf(file.Doc)
	}
	for _, imp := range file.Imports {
		spec := textOf(imp)
		if imp.Comment != nil {
			spec += " " + textOf(imp.Comment)
		}
		b.imports = append(b.imports, spec)
	}
	endOfHead := file.Name.End()
	if len(file.Decls) > 0 {
		endOfHead = file.Decls[len(file.Decls)-1].End()
	}
	_, code, _ := strings.Cut(text[endOfHead-file.FileStart:], "\n")
	code = strings.TrimSpace(code)
	if code != "" {
		b.code = []string{code}
	}
	return b, nil
}

// join adds a source. The one that is named after the package comes first, as a reader would start there.
func (b *bundle) join(source *bundle) {
	if path.Base(source.name) == source.packageName+".go" {
		b.name = source.name
		b.code = slices.Concat(source.code, b.code)
	} else {
		b.code = append(b.code, source.code...)
	}
	if b.doc == "" {
		b.doc = source.doc
	}
	b.imports = append(b.imports, source.imports...)
}

// ownRuntime is the import path of the runtime's sources.
const ownRuntime = "github.com/autostub/autostub/internal/stub"

// text returns the file for a runtime at an import path, given what stands above its package clause.
func (b *bundle) text(head, importPath string) string {
	var standard, own []string
	for _, spec := range b.imports {
		if strings.Contains(spec, `"`+ownRuntime) {
			own = append(own, strings.Replace(spec, ownRuntime, importPath, 1))
		} else {
			standard = append(standard, spec)
		}
	}
	parts := []string{head + "package " + b.packageName}
	if groups := strings.Trim(importGroup(standard)+"\n"+importGroup(own), "\n"); groups != "" {
		parts = append(parts, "import (\n"+groups+"\n)")
	}
	parts = append(parts, b.code...)
	parts[len(parts)-1] += "\n"
	return strings.Join(parts, "\n\n")
}

// importGroup returns the distinct imports as lines, sorted by path as gofmt does.
func importGroup(specs []string) string {
	fromPath := func(spec string) string { return spec[strings.IndexByte(spec, '"'):] }
	slices.Sort(specs)
	specs = slices.Compact(specs)
	slices.SortStableFunc(specs, func(a, b string) int { return strings.Compare(fromPath(a), fromPath(b)) })
	var lines strings.Builder
	for _, spec := range specs {
		lines.WriteString("\t" + spec + "\n")
	}
	return lines.String()
}
