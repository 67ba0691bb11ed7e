package stubfile

import (
	"go/ast"
	"go/token"
	"slices"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/workspace/goast"
)

// shownType is the type of an expression, as far as syntax shows it: a type that the code spells,
// and the steps from there. The zero value is an unknown type.
type shownType struct {
	spelled ast.Expr
	steps   []string
}

func (t shownType) then(step string) shownType {
	return shownType{t.spelled, append(slices.Clip(t.steps), step)}
}

// typeOf makes no difference between a type and a pointer to it, as a selector does not either.
func (w *walker) typeOf(expr ast.Expr) shownType {
	switch e := ast.Unparen(expr).(type) {
	case *ast.Ident:
		if b := w.lookUp(e.Name); b != nil {
			return b.typ
		}
	case *ast.CompositeLit:
		return shownType{spelled: e.Type}
	case *ast.TypeAssertExpr:
		return shownType{spelled: e.Type}
	case *ast.StarExpr:
		return w.typeOf(e.X)
	case *ast.UnaryExpr:
		if e.Op == token.AND {
			return w.typeOf(e.X)
		}
	case *ast.CallExpr:
		if goast.IdentName(e.Fun) == "new" && len(e.Args) == 1 {
			return shownType{spelled: e.Args[0]}
		}
	case *ast.SelectorExpr:
		return w.typeOf(e.X).then(e.Sel.Name)
	case *ast.IndexExpr:
		return w.typeOf(e.X).then(model.Element)
	}
	return shownType{}
}

// pathTo returns nil unless a type starts at one that is declared outside the code.
func (w *walker) pathTo(t shownType) *model.TypePath {
	if t.spelled == nil {
		return nil
	}
	base, _ := goast.Instance(goast.WithoutStar(t.spelled))
	if element := ElementType(base); element != nil && len(t.steps) > 0 && t.steps[0] == model.Element {
		return w.pathTo(shownType{element, t.steps[1:]})
	}
	switch name := base.(type) {
	case *ast.Ident:
		if w.lookUp(name.Name) == nil {
			return &model.TypePath{Name: name.Name, Steps: t.steps}
		}
	case *ast.SelectorExpr:
		return &model.TypePath{Qualifier: goast.IdentName(name.X), Name: name.Sel.Name, Steps: t.steps}
	}
	return nil
}

// ElementType returns the type of the elements of a slice, array, map or variadic parameter, or nil.
func ElementType(typ ast.Expr) ast.Expr {
	switch t := typ.(type) {
	case *ast.ArrayType:
		return t.Elt
	case *ast.Ellipsis:
		return t.Elt
	case *ast.MapType:
		return t.Value
	}
	return nil
}
