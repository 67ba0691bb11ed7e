package refactor

import (
	"bytes"
	"go/ast"
	"go/types"
	"strings"
)

// followExamples renames a test such as ExampleStore_Get with what it is an example of.
// The go command refuses to run a package's tests while one names something unknown.
func (s *search) followExamples(f *file) {
	const prefix = "Example"
	if !f.isTest() || !bytes.Contains(f.text(), []byte("func "+prefix)) || !s.editable(f) || !s.seesTarget(f) {
		return
	}
	if s.parse(f); f.broken || f.unmerged {
		return
	}
	for _, decl := range f.syntax.Decls {
		fn, ok := decl.(*ast.FuncDecl)
		if !ok || fn.Recv != nil || !strings.HasPrefix(fn.Name.Name, prefix) {
			continue
		}
		parts := strings.Split(strings.TrimPrefix(fn.Name.Name, prefix), "_")
		if len(parts) > 1 && s.words[parts[1]] != nil {
			parts[1] = s.newMemberName(f, parts[0], parts[1])
		}
		parts[0] = s.newName(f.folder, parts[0])
		if name := prefix + strings.Join(parts, "_"); name != fn.Name.Name {
			s.replace(f, fn.Name.Pos(), fn.Name.End(), name)
		}
	}
}

// newName gives the name that a declaration of a folder is sure to have there, after the renames.
func (s *search) newName(d *folder, name string) string {
	for _, t := range s.words[name] {
		if t.file.folder == d && t.Owner == "" && t.isRenamedInPlace() {
			return t.New
		}
	}
	return name
}

// newMemberName does the same for a method, which its type may get from one that it embeds.
func (s *search) newMemberName(test *file, owner, name string) string {
	p, _ := solve([]condition{conditionOf(test)})
	v, subject := s.view(test.folder.module, p, false), strings.TrimSuffix(test.packageName(), "_test")
	files := v.filesOf(test.folder, true, func(f *file) bool { return f.packageName() == subject })
	pkg := v.check(test.folder.importPath(), files, importer{view: v}, nil)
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
