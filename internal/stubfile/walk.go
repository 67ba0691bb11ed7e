package stubfile

import (
	"go/ast"
	"go/token"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/workspace/goast"
)

// topLevel walks a whole declaration of the person's.
func (w *walker) topLevel(decl ast.Decl) {
	switch d := decl.(type) {
	case *ast.FuncDecl:
		w.uses = append(w.uses, use{kind: model.Elsewhere, ident: d.Name})
		w.bindTypeParams(d.Recv, d.Type)
		w.fieldTypes(d.Recv)
		w.walk(d.Type)
		if d.Body != nil {
			w.functionBody(d.Recv, d.Type, d.Body.List)
		}
	case *ast.GenDecl:
		for _, spec := range d.Specs {
			w.spec(spec)
		}
	}
}

// functionBody walks the body of a declared function, which shares a scope with its parameters.
func (w *walker) functionBody(receiver *ast.FieldList, signature *ast.FuncType, body []ast.Stmt) {
	w.bindTypeParams(receiver, signature)
	if receiver.NumFields() > 0 {
		w.receiver = goast.FieldNames(receiver)[0]
	}
	w.bindAll(goast.FieldNames(receiver))
	w.bindParams(signature.Params)
	w.bindParams(signature.Results)
	walkAll(w, body)
}

func (w *walker) fieldTypes(list *ast.FieldList) {
	if list != nil {
		walkAll(w, list.List)
	}
}

func (w *walker) spec(spec ast.Spec) {
	switch spec := spec.(type) {
	case *ast.ValueSpec:
		w.walk(spec.Type)
		walkAll(w, spec.Values)
	case *ast.TypeSpec:
		w.scoped(func() {
			for _, name := range goast.FieldNames(spec.TypeParams) {
				w.declare(name, shownType{})
			}
			w.fieldTypes(spec.TypeParams)
			w.walk(spec.Type)
		})
	}
}

func walkAll[N ast.Node](w *walker, nodes []N) {
	for _, node := range nodes {
		w.walk(node)
	}
}

func (w *walker) walk(node ast.Node) {
	if node != nil {
		ast.Inspect(node, w.visit)
	}
}

// visit reports whether the node's children are still to be walked.
func (w *walker) visit(node ast.Node) bool {
	switch n := node.(type) {
	case *ast.Ident:
		w.name(n, true)
	case *ast.SelectorExpr:
		w.selector(n, w.pathTo(w.typeOf(n.X)))
	case *ast.CallExpr:
		w.call(n)
	case *ast.CompositeLit:
		w.composite(n, n.Type)
	case *ast.Field:
		w.walk(n.Type)
	case *ast.FuncLit:
		w.funcLiteral(n)
	case *ast.BlockStmt, *ast.IfStmt, *ast.ForStmt, *ast.SwitchStmt, *ast.TypeSwitchStmt, *ast.CaseClause, *ast.CommClause:
		w.scoped(func() { ast.Inspect(n, func(child ast.Node) bool { return child == n || w.visit(child) }) })
	case *ast.RangeStmt:
		w.rangeLoop(n)
	case *ast.AssignStmt:
		w.assignment(n)
	case *ast.GenDecl:
		w.localDecl(n)
	case *ast.LabeledStmt:
		w.walk(n.Stmt)
	case *ast.BranchStmt:
	case *ast.ReturnStmt:
		if w.inner == 0 {
			w.returns = append(w.returns, n)
		}
		return true
	default:
		return true
	}
	return false
}

// call gives a called selector no type. It is mostly a method, which a test file may declare unseen.
func (w *walker) call(call *ast.CallExpr) {
	if method, ok := call.Fun.(*ast.SelectorExpr); ok {
		w.selector(method, nil)
	} else {
		w.walk(call.Fun)
	}
	walkAll(w, call.Args)
}

func (w *walker) rangeLoop(loop *ast.RangeStmt) {
	w.walk(loop.X)
	element := w.typeOf(loop.X).then(model.Element)
	w.scoped(func() {
		w.assign(loop.Tok, loop.Key, shownType{})
		w.assign(loop.Tok, loop.Value, element)
		w.walk(loop.Body)
	})
}

func (w *walker) assignment(statement *ast.AssignStmt) {
	walkAll(w, statement.Rhs)
	types := w.typesOf(statement.Rhs, len(statement.Lhs))
	for i, target := range statement.Lhs {
		w.assign(statement.Tok, target, types[i])
	}
}

// typesOf returns the types that some values give to n variables.
func (w *walker) typesOf(values []ast.Expr, n int) []shownType {
	types := make([]shownType, n)
	for i, value := range values[:min(n, len(values))] {
		types[i] = w.typeOf(value)
	}
	return types
}

func (w *walker) assign(operator token.Token, target ast.Expr, typ shownType) {
	name, isName := target.(*ast.Ident)
	if !isName {
		w.walk(target)
		return
	}
	if operator == token.DEFINE {
		w.declareVariable(name, typ)
	}
	isRead := operator != token.DEFINE && operator != token.ASSIGN
	w.name(name, isRead)
}

func (w *walker) localDecl(group *ast.GenDecl) {
	for _, spec := range group.Specs {
		switch s := spec.(type) {
		case *ast.TypeSpec:
			w.declare(s.Name.Name, shownType{})
			w.spec(s)
		case *ast.ValueSpec:
			w.spec(s)
			w.declareValues(group.Tok, s)
		}
	}
}

func (w *walker) declareValues(keyword token.Token, spec *ast.ValueSpec) {
	types := w.typesOf(spec.Values, len(spec.Names))
	for i, name := range spec.Names {
		switch {
		case keyword == token.CONST:
			w.declare(name.Name, shownType{})
		case spec.Type != nil:
			w.declareVariable(name, shownType{spelled: spec.Type})
		default:
			w.declareVariable(name, types[i])
		}
	}
}

func (w *walker) funcLiteral(fn *ast.FuncLit) {
	w.walk(fn.Type)
	declare := func(name string, field *ast.Field) { w.declare(name, shownType{spelled: field.Type}) }
	w.inner++
	w.scoped(func() {
		goast.EachField(fn.Type.Params, declare)
		goast.EachField(fn.Type.Results, declare)
		walkAll(w, fn.Body.List)
	})
	w.inner--
}

// selector records both sides of x.name. The path leads to the type of x, if that is known.
func (w *walker) selector(e *ast.SelectorExpr, on *model.TypePath) {
	kind := model.Elsewhere
	switch left, isName := e.X.(*ast.Ident); {
	case !isName:
		w.walk(e.X)
	case w.lookUp(left.Name) == nil && left.Name != "_":
		w.uses = append(w.uses, use{kind: model.Selected, ident: left, member: e.Sel})
	default:
		w.name(left, true)
		if left.Name == w.receiver && w.lookUp(left.Name) == w.scopes[0][w.receiver] {
			kind = model.OnSelf
		}
	}
	w.uses = append(w.uses, use{kind: kind, ident: e.Sel, on: on})
}

// composite walks a literal of the given type. A key is a field's name, unless the type is a
// map's, a slice's or an array's.
func (w *walker) composite(literal *ast.CompositeLit, typ ast.Expr) {
	w.walk(literal.Type)
	keyType, elementType := w.containerOf(typ)
	_, isForeign := typ.(*ast.SelectorExpr)
	for _, element := range literal.Elts {
		pair, hasKey := element.(*ast.KeyValueExpr)
		if !hasKey {
			w.element(element, elementType)
			continue
		}
		// Another package's type may be a map, but has no unexported field to set.
		name, isName := pair.Key.(*ast.Ident)
		mayBeField := isName && (!isForeign || name.IsExported())
		if mayBeField && elementType == nil {
			w.uses = append(w.uses, use{kind: model.Elsewhere, ident: name, on: w.pathTo(shownType{spelled: typ})})
		} else {
			w.element(pair.Key, keyType)
		}
		w.element(pair.Value, elementType)
	}
}

// element walks a part of a literal, which may be a literal that leaves its type out.
func (w *walker) element(expr, typ ast.Expr) {
	if inner, ok := expr.(*ast.CompositeLit); ok && inner.Type == nil {
		w.composite(inner, goast.WithoutStar(typ))
	} else {
		w.walk(expr)
	}
}

// containerOf returns no element type unless typ is known to be a map, a slice or an array.
func (w *walker) containerOf(typ ast.Expr) (key, element ast.Expr) {
	name := goast.BaseName(typ)
	if declared := w.input.TypeOf(name); declared != nil {
		typ = declared
	} else if own := w.ownType(name); own != nil {
		typ = own
	}
	if mapType, ok := typ.(*ast.MapType); ok {
		key = mapType.Key
	}
	return key, ElementType(typ)
}

// ownType returns the definition of a type that the stub file declares, or nil.
func (r *reader) ownType(name string) ast.Expr {
	if r.types == nil {
		r.types = map[string]ast.Expr{}
		for node := range ast.Preorder(r.tree.File) {
			if spec, ok := node.(*ast.TypeSpec); ok {
				r.types[spec.Name.Name] = spec.Type
			}
		}
	}
	return r.types[name]
}
