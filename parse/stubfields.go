package parse

import (
	"go/ast"
	"path/filepath"
	"slices"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/stubfile"
	"github.com/autostub/autostub/internal/suggest"
	"github.com/autostub/autostub/internal/workspace/goast"
)

// findLackingFields marks the fields that a person's code names, and that their types in the module
// no longer have. Where anything about a type is unsure, it counts as having every field.
func (r *resolver) findLackingFields(f *model.StubFile) {
	seesOwnTypes := filepath.Dir(f.Path) == r.own.dir && f.Package == r.own.name
	for _, code := range f.OwnCode() {
		for i, ref := range code.Refs {
			on := model.Private(&ref).On
			if on == nil {
				continue
			}
			var start *decl
			if imp := model.ImportNamed(code.Imports, on.Qualifier); imp != nil {
				start = r.moduleType(imp.Path, on.Name)
			} else if on.Qualifier == "" && seesOwnTypes {
				start = onlyType(r.own, on.Name)
			}
			model.Private(&code.Refs[i]).Lacking = r.lacking(r.followSteps(start, on.Steps), ref.Name)
		}
	}
}

// typeIn is a type as a source file spells it.
type typeIn struct {
	expr ast.Expr
	decl *decl // the declaration that it stands in
}

// lacking returns nil if a type has a field or method, or may have.
func (r *resolver) lacking(d *decl, name string) *model.Lacking {
	if d == nil {
		return nil
	}
	members := map[string]typeIn{}
	isComplete := r.collectMembers(d, members, map[*decl]bool{})
	if _, has := members[name]; has || !isComplete {
		return nil
	}
	var fields []string
	for member, typ := range members {
		isVisible := ast.IsExported(member) || d.file.folder == r.own
		if typ.expr != nil && isVisible {
			fields = append(fields, member)
		}
	}
	slices.Sort(fields)
	return &model.Lacking{Type: d.Name, Nearest: suggest.Nearest(name, fields)}
}

// followSteps returns the declared type that some fields and elements lead to, or nil.
func (r *resolver) followSteps(start *decl, steps []string) *decl {
	if start == nil || len(steps) == 0 {
		return start
	}
	at := typeIn{start.spec.Name, start}
	for _, step := range steps {
		d := r.declarationOf(at)
		switch {
		case step == model.Element && d != nil:
			at = typeIn{stubfile.ElementType(d.spec.Type), d}
		case step == model.Element:
			at.expr = stubfile.ElementType(at.expr)
		case d != nil:
			members := map[string]typeIn{}
			r.collectMembers(d, members, map[*decl]bool{})
			at = members[step]
		default:
			return nil
		}
		if at.expr == nil {
			return nil
		}
	}
	return r.declarationOf(at)
}

// collectMembers adds the fields of a struct type, and its methods without a type. It reports whether
// those are all: not for another kind of type, nor if an embedded type is unknown.
func (r *resolver) collectMembers(d *decl, members map[string]typeIn, seen map[*decl]bool) bool {
	if d == nil {
		return false
	}
	if seen[d] {
		return true
	}
	seen[d] = true
	add := func(name string, typ typeIn) {
		if _, isHidden := members[name]; !isHidden {
			members[name] = typ
		}
	}
	for _, method := range d.file.folder.methodsOf(d.Name) {
		add(method.Name, typeIn{})
	}
	literal, isStruct := d.spec.Type.(*ast.StructType)
	if !isStruct {
		return r.collectMembers(r.declarationOf(typeIn{d.spec.Type, d}), members, seen)
	}
	var embedded []typeIn
	goast.EachField(literal.Fields, func(name string, field *ast.Field) {
		if name == "" {
			name = goast.EmbeddedName(field.Type)
			embedded = append(embedded, typeIn{field.Type, d})
		}
		add(name, typeIn{field.Type, d})
	})
	isComplete := true
	for _, typ := range embedded {
		isComplete = r.collectMembers(r.declarationOf(typ), members, seen) && isComplete
	}
	return isComplete
}

// declarationOf returns the type of the module that an expression names or points to, or nil.
func (r *resolver) declarationOf(typ typeIn) *decl {
	base, _ := goast.Instance(goast.WithoutStar(typ.expr))
	switch name := base.(type) {
	case *ast.Ident:
		if !slices.Contains(goast.FieldNames(typ.decl.spec.TypeParams), name.Name) {
			return onlyType(typ.decl.file.folder, name.Name)
		}
	case *ast.SelectorExpr:
		if imp := r.importNamed(typ.decl.file, goast.IdentName(name.X)); imp != nil {
			return r.moduleType(imp.Path, name.Sel.Name)
		}
	}
	return nil
}

// moduleType returns a type of a package in the module, or nil.
func (r *resolver) moduleType(importPath, name string) *decl {
	module := r.own.module
	if module == nil || module.Folder(importPath) == "" || r.ws.Near(module, importPath) == "" {
		return nil
	}
	return onlyType(r.imported(r.own, importPath), name)
}

// onlyType returns nil for a type that is not there, or that differs by platform.
func onlyType(f *folder, name string) *decl {
	if f == nil || f.partial {
		return nil
	}
	if variants := f.typesNamed(name); len(variants) == 1 {
		return variants[0]
	}
	return nil
}
