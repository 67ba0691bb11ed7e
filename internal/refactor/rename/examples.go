package rename

import (
	"go/ast"
	"go/types"
	"strings"

	"github.com/autostub/autostub/internal/refactor/typecheck"
)

// followExamples renames a test such as ExampleStore_Get with what it is an example of.
// The go command refuses to run a package's tests while one names something unknown.
func (s *search) followExamples(f *typecheck.File) {
	const prefix = "Example"
	hasExamples := f.IsTest() && strings.Contains(f.Text(), "func "+prefix)
	if !hasExamples || !f.IsEditable() {
		return
	}
	if !s.sees(f.Folder) || f.IsBroken() {
		return
	}
	for _, decl := range f.Syntax().Decls {
		fn, ok := decl.(*ast.FuncDecl)
		if !ok || fn.Recv != nil || !strings.HasPrefix(fn.Name.Name, prefix) {
			continue
		}
		parts := strings.Split(strings.TrimPrefix(fn.Name.Name, prefix), "_")
		if len(parts) > 1 && s.words[parts[1]] != nil {
			parts[1] = s.newMemberName(f, parts[0], parts[1])
		}
		parts[0] = s.newName(f.Folder, parts[0])
		if name := prefix + strings.Join(parts, "_"); name != fn.Name.Name {
			s.replace(f, fn.Name.Pos(), fn.Name.End(), name)
		}
	}
}

// newName returns the name that a declaration of a folder is sure to have there, after the renames.
func (s *search) newName(d *typecheck.Folder, name string) string {
	for _, t := range s.words[name] {
		if t.file.Folder == d && t.Owner == "" && t.isRenamedInPlace() {
			return t.New
		}
	}
	return name
}

// newMemberName does the same for a method, which its type may get from one that it embeds.
func (s *search) newMemberName(test *typecheck.File, owner, name string) string {
	pkg := s.Subject(test, s.BuildFor(test, nil), typecheck.Shallow)
	if typ := pkg.Scope().Lookup(owner); typ != nil {
		method, _, _ := types.LookupFieldOrMethod(typ.Type(), true, pkg, name)
		if t := s.targetOf(method); t != nil && t.isRenamedInPlace() {
			return t.New
		}
	}
	return name
}

// isRenamedInPlace is false for a name that is used again: its example builds either way, and may
// have followed already.
func (t *target) isRenamedInPlace() bool {
	staysPut := !t.goes() && !t.changesPackage()
	return staysPut && t.doubt == "" && !t.Reused
}
