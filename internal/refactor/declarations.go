package refactor

import (
	"go/ast"
	"go/token"
	"slices"

	"github.com/autostub/autostub/internal/workspace/goast"
)

// declaration is a top-level name, a method or a field.
type declaration struct {
	file *file
	name *ast.Ident
	node ast.Node       // a *ast.FuncDecl, *ast.TypeSpec, *ast.ValueSpec or *ast.Field
	list *ast.FieldList // around a field
}

type member struct{ owner, name string }

// declarations gives the declarations of a name in those files of a folder that keep accepts.
func (s *search) declarations(d *folder, owner, name string, keep func(*file) bool) []declaration {
	if d.index == nil {
		d.index = map[member][]declaration{}
		inParallel(d.files, func(f *file) { s.parse(f) })
		for _, f := range d.files {
			d.addToIndex(f)
		}
	}
	return slices.DeleteFunc(slices.Clone(d.index[member{owner, name}]), func(decl declaration) bool { return !keep(decl.file) })
}

func (d *folder) addToIndex(f *file) {
	add := func(owner string, node ast.Node, list *ast.FieldList, names ...*ast.Ident) {
		for _, name := range names {
			key := member{owner, name.Name}
			d.index[key] = append(d.index[key], declaration{f, name, node, list})
		}
	}
	ast.Inspect(f.syntax, func(n ast.Node) bool {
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

func declaredNames(decl ast.Decl) []*ast.Ident {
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

// addTwin declares d once more under another name, so that code which is renamed in part has types.
func (s *search) addTwin(d declaration, name string) {
	id := &ast.Ident{NamePos: d.name.Pos(), Name: name}
	s.twins[id] = true
	original := &ast.Ident{NamePos: d.name.Pos(), Name: d.name.Name}
	switch n := d.node.(type) {
	case *ast.Field:
		d.list.List = append(d.list.List, &ast.Field{Names: []*ast.Ident{id}, Type: n.Type})
	case *ast.FuncDecl:
		d.file.twins = append(d.file.twins, &ast.FuncDecl{Recv: n.Recv, Name: id, Type: n.Type})
	case *ast.ValueSpec:
		spec := &ast.ValueSpec{Names: []*ast.Ident{id}, Values: []ast.Expr{original}}
		d.file.twins = append(d.file.twins, &ast.GenDecl{Tok: token.VAR, Specs: []ast.Spec{spec}})
	case *ast.TypeSpec:
		spec := &ast.TypeSpec{Name: id, TypeParams: n.TypeParams, Assign: id.Pos(), Type: instantiated(original, n.TypeParams)}
		d.file.twins = append(d.file.twins, &ast.GenDecl{Tok: token.TYPE, Specs: []ast.Spec{spec}})
	}
}

// instantiated gives a type applied to its own parameters.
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
