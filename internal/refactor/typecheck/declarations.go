package typecheck

import (
	"go/ast"
	"go/token"
	"slices"

	"github.com/autostub/autostub/internal/workspace/goast"
)

// Declaration is a top-level name, a method or a field.
type Declaration struct {
	File *File
	Name *ast.Ident

	node ast.Node       // a *ast.FuncDecl, *ast.TypeSpec, *ast.ValueSpec or *ast.Field
	list *ast.FieldList // around a field
}

type member struct{ owner, name string }

// Declarations returns the declarations of a name in those files of a folder that keep accepts.
// Owner is the type of a method or field, and empty for a top-level name.
func (d *Folder) Declarations(owner, name string, keep func(*File) bool) []Declaration {
	if d.index == nil {
		d.index = map[member][]Declaration{}
		inParallel(d.Files, func(f *File) { f.Syntax() })
		for _, f := range d.Files {
			d.addToIndex(f)
		}
	}
	all := slices.Clone(d.index[member{owner, name}])
	return slices.DeleteFunc(all, func(decl Declaration) bool { return !keep(decl.File) })
}

// Declares reports whether any file of a folder declares a top-level name.
func (d *Folder) Declares(name string) bool {
	return len(d.Declarations("", name, func(*File) bool { return true })) > 0
}

func (d *Folder) addToIndex(f *File) {
	add := func(owner string, node ast.Node, list *ast.FieldList, names ...*ast.Ident) {
		for _, name := range names {
			key := member{owner, name.Name}
			d.index[key] = append(d.index[key], Declaration{f, name, node, list})
		}
	}
	ast.Inspect(f.Syntax(), func(n ast.Node) bool {
		switch n := n.(type) {
		case *ast.File, *ast.GenDecl:
			return true
		case *ast.FuncDecl:
			add(goast.ReceiverType(n), n, nil, n.Name)
		case *ast.ValueSpec:
			add("", n, nil, n.Names...)
		case *ast.TypeSpec:
			add("", n, nil, n.Name)
			if list := membersOf(n); list != nil {
				for _, field := range list.List {
					add(n.Name.Name, field, list, field.Names...)
				}
			}
		}
		return false
	})
}

// DeclaredNames returns the names of a top-level declaration.
func DeclaredNames(decl ast.Decl) []*ast.Ident {
	switch decl := decl.(type) {
	case *ast.FuncDecl:
		return []*ast.Ident{decl.Name}
	case *ast.GenDecl:
		return goast.DeclaredBy(decl)
	}
	return nil
}

func membersOf(spec *ast.TypeSpec) *ast.FieldList {
	switch t := spec.Type.(type) {
	case *ast.StructType:
		return t.Fields
	case *ast.InterfaceType:
		return t.Methods
	}
	return nil
}

// AddTwin declares d once more under another name, so that code which is renamed in part has types.
// The twin has its original's position. AddTwin returns its name, and must come before the first check.
func (d Declaration) AddTwin(name string) *ast.Ident {
	twin := &ast.Ident{NamePos: d.Name.Pos(), Name: name}
	original := &ast.Ident{NamePos: d.Name.Pos(), Name: d.Name.Name}
	declare := func(decl ast.Decl) { d.File.extra = append(d.File.extra, decl) }
	switch n := d.node.(type) {
	case *ast.Field:
		d.list.List = append(d.list.List, &ast.Field{Names: []*ast.Ident{twin}, Type: n.Type})
	case *ast.FuncDecl:
		declare(&ast.FuncDecl{Recv: n.Recv, Name: twin, Type: n.Type})
	case *ast.ValueSpec:
		spec := &ast.ValueSpec{Names: []*ast.Ident{twin}, Values: []ast.Expr{original}}
		declare(&ast.GenDecl{Tok: token.VAR, Specs: []ast.Spec{spec}})
	case *ast.TypeSpec:
		alias := &ast.TypeSpec{Name: twin, TypeParams: n.TypeParams, Assign: twin.Pos(), Type: instantiated(original, n.TypeParams)}
		declare(&ast.GenDecl{Tok: token.TYPE, Specs: []ast.Spec{alias}})
	}
	return twin
}

// instantiated returns a type applied to its own parameters.
func instantiated(name *ast.Ident, params *ast.FieldList) ast.Expr {
	if params.NumFields() == 0 {
		return name
	}
	instance := &ast.IndexListExpr{X: name}
	for _, field := range params.List {
		for _, param := range field.Names {
			instance.Indices = append(instance.Indices, &ast.Ident{NamePos: param.Pos(), Name: param.Name})
		}
	}
	return instance
}
