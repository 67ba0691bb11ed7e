package core

// This file is about code that uses a mock and is not a test. That stays as it is. The tests are
// converted all the same, unless they share a mock with it.

import (
	"go/ast"
	"go/token"
	"go/types"
	"path/filepath"
	"slices"
	"strings"

	"github.com/autostub/autostub/internal/refactor/rewrite"
	"github.com/autostub/autostub/internal/refactor/typecheck"
)

// noteOutside goes by syntax, since the file's folder may not be one that is checked.
func noteOutside(f *typecheck.File, mocks []*Mock) {
	for _, m := range mocks {
		if mayMake(m, f.Syntax()) {
			m.outside = append(m.outside, f)
		}
		if at := assertionTo(m, f.Syntax()); at.IsValid() {
			m.assertedOutside = at
		}
	}
}

// assertionTo returns the first x.(*MockStore) or "case *MockStore" of a file, if it has one.
func assertionTo(m *Mock, file *ast.File) token.Pos {
	for n := range ast.Preorder(file) {
		var asserted []ast.Expr
		switch n := n.(type) {
		case *ast.TypeAssertExpr:
			asserted = []ast.Expr{n.Type}
		case *ast.CaseClause:
			asserted = n.List
		}
		for _, expr := range asserted {
			pointer, ok := expr.(*ast.StarExpr)
			if ok && rewrite.NameOf(pointer.X) != nil && rewrite.NameOf(pointer.X).Name == m.Name {
				return expr.Pos()
			}
		}
	}
	return token.NoPos
}

// checkAssertions leaves a mock that may pass between the tests and other code in an interface.
// The compiler would not notice that one side has come to mean a stub.
func (d *Folder) checkAssertions(use *Use) {
	p := d.project
	if use.assertedOutside.IsValid() {
		use.Leave(p.Place(use.assertedOutside), OutsideTests, "this file is not a test, and would not know a stub for the mock")
	}
	for _, f := range use.files {
		at := assertionTo(use.Mock, f.Syntax())
		if !at.IsValid() {
			continue
		}
		if i := slices.IndexFunc(use.outside, d.reaches); i >= 0 {
			use.Leave(p.Place(at), OutsideTests, "this may be a mock from %s, which is not a test", filepath.Base(use.outside[i].Path))
		}
	}
}

// reaches reports whether the tests of a folder are built with a file.
func (d *Folder) reaches(file *typecheck.File) bool {
	var imports []string
	for _, f := range d.Files {
		imports = append(imports, f.ImportPaths()...)
	}
	isHome := func(folder *typecheck.Folder) bool { return folder == file.Folder }
	return isHome(d.Folder) || d.project.Reaches(d.Module, imports, isHome)
}

// mayMake reports whether a file has a name of a mock other than in `var _ Store = &MockStore{}`.
func mayMake(m *Mock, file *ast.File) bool {
	found := false
	ast.Inspect(file, func(n ast.Node) bool {
		switch n := n.(type) {
		case *ast.ValueSpec:
			return n.Names[0].Name != "_"
		case *ast.Ident:
			found = found || slices.Contains(m.declared, n.Name)
		}
		return !found
	})
	return found
}

// helperOf returns the first name in the tests for something that is declared outside tests and
// has a mock in its type, such as a func that takes it. It returns nil if there is none.
func (d *Folder) helperOf(m *Mock) *ast.Ident {
	p := d.project
	typeName := m.File.Folder.ImportPath() + "." + m.Name
	for _, f := range d.checked {
		if !f.IsTest() {
			continue
		}
		for n := range ast.Preorder(f.Syntax()) {
			id, _ := n.(*ast.Ident)
			obj := f.pkg.Uses[id]
			if obj == nil || !obj.Pos().IsValid() {
				continue
			}
			home := p.FileAt(obj.Pos())
			isOutside := home != nil && !home.IsTest() && !p.IsMockFile(home.Path)
			if isOutside && strings.Contains(types.TypeString(obj.Type(), nil), typeName) {
				return id
			}
		}
	}
	return nil
}
