package uses

import (
	"bytes"
	"go/ast"
	"slices"
	"strings"
)

// followExamples renames a test such as ExampleStore_Get with what it is an example of.
// The go command refuses to run a package's tests while one names something unknown.
func (s *search) followExamples(f *file) {
	const prefix = "Example"
	if !f.isTest() || !s.homes[f.folder] || !bytes.Contains(f.text(), []byte("func "+prefix)) || !s.editable(f) {
		return
	}
	if s.parse(f); f.broken {
		return
	}
	for _, decl := range f.syntax.Decls {
		fn, ok := decl.(*ast.FuncDecl)
		if !ok || fn.Recv != nil || !strings.HasPrefix(fn.Name.Name, prefix) {
			continue
		}
		parts := strings.Split(strings.TrimPrefix(fn.Name.Name, prefix), "_")
		oldOwner := parts[0]
		parts[0] = s.newName(f.folder, parts[0], "")
		if len(parts) > 1 && oldOwner != "" {
			parts[1] = s.newName(f.folder, parts[1], oldOwner, parts[0])
		}
		if name := prefix + strings.Join(parts, "_"); name != fn.Name.Name {
			s.replace(f, fn.Name.Pos(), fn.Name.End(), name)
		}
	}
}

// newName gives the name that a declaration of a folder is sure to have there, after the renames.
func (s *search) newName(d *folder, name string, owners ...string) string {
	for _, t := range s.words[name] {
		if t.file.folder == d && slices.Contains(owners, t.Owner) && t.doubt == "" && !t.goes() && !t.changesPackage() {
			return t.New
		}
	}
	return name
}
