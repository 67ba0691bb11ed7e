package stubfile

import (
	"go/ast"
	"go/token"
	"slices"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/workspace/goast"
)

// use is an identifier in a person's code.
type use struct {
	kind          model.RefKind
	ident, member *ast.Ident
}

// binding is a name that a person's code or its signature declares.
type binding struct {
	bound    bool       // by the signature
	variable *ast.Ident // set for a local variable, which Go wants read
	reads    []token.Pos
}

// walker follows Go's scopes through a person's code, to tell what each identifier refers to.
type walker struct {
	*reader
	// scopes holds the names in force, innermost last.
	scopes   []map[string]*binding
	receiver string
	inner    int // how many function literals deep it is

	uses      []use
	returns   []*ast.ReturnStmt
	locals    map[string]bool
	variables []*binding
}

func (r *reader) newWalker() *walker {
	return &walker{reader: r, scopes: []map[string]*binding{{}}, locals: map[string]bool{}}
}

func (w *walker) bindAll(names []string) {
	for _, name := range names {
		w.scopes[0][name] = &binding{bound: true}
	}
}

// declare returns nil for a name that the scope has already.
func (w *walker) declare(name string) *binding {
	scope := w.scopes[len(w.scopes)-1]
	if name == "" || name == "_" || scope[name] != nil {
		return nil
	}
	scope[name], w.locals[name] = &binding{}, true
	return scope[name]
}

func (w *walker) declareVariable(name *ast.Ident) {
	if b := w.declare(name.Name); b != nil {
		b.variable, w.variables = name, append(w.variables, b)
	}
}

func (w *walker) scoped(do func()) {
	w.scopes = append(w.scopes, map[string]*binding{})
	do()
	w.scopes = w.scopes[:len(w.scopes)-1]
}

// kindOf reports false for a name that the code declares itself.
func (w *walker) kindOf(name *ast.Ident, isRead bool) (model.RefKind, bool) {
	for _, scope := range slices.Backward(w.scopes) {
		if b := scope[name.Name]; b != nil {
			if isRead {
				b.reads = append(b.reads, name.Pos())
			}
			return model.Bound, b.bound
		}
	}
	return model.Free, name.Name != "_"
}

func (w *walker) name(name *ast.Ident, isRead bool) {
	if kind, matters := w.kindOf(name, isRead); matters {
		w.note(kind, name)
	}
}

func (w *walker) note(kind model.RefKind, ident *ast.Ident) {
	w.uses = append(w.uses, use{kind: kind, ident: ident})
}

func (w *walker) topLevel(d ast.Decl) {
	switch d := d.(type) {
	case *ast.FuncDecl:
		w.note(model.Elsewhere, d.Name)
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

func (w *walker) bindTypeParams(receiver *ast.FieldList, signature *ast.FuncType) {
	if receiver.NumFields() > 0 {
		w.bindAll(goast.ReceiverParams(receiver.List[0].Type))
	}
	w.bindAll(goast.FieldNames(signature.TypeParams))
}

// functionBody walks the body of a declared function, which shares a scope with its parameters.
func (w *walker) functionBody(receiver *ast.FieldList, signature *ast.FuncType, body []ast.Stmt) {
	w.bindTypeParams(receiver, signature)
	if receiver.NumFields() > 0 {
		w.receiver = goast.FieldNames(receiver)[0]
	}
	w.bindAll(slices.Concat(goast.FieldNames(receiver), goast.FieldNames(signature.Params), goast.FieldNames(signature.Results)))
	walkAll(w, body)
}

func (w *walker) fieldTypes(list *ast.FieldList) {
	if list != nil {
		for _, field := range list.List {
			w.walk(field.Type)
		}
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
				w.declare(name)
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

// children walks what is below a node, in a scope of its own.
func (w *walker) children(node ast.Node) {
	w.scoped(func() { ast.Inspect(node, func(n ast.Node) bool { return n == node || w.visit(n) }) })
}

// visit reports whether the node's children are still to be walked.
func (w *walker) visit(node ast.Node) bool {
	switch n := node.(type) {
	case *ast.Ident:
		w.name(n, true)
	case *ast.SelectorExpr:
		w.selector(n)
	case *ast.CompositeLit:
		w.composite(n, n.Type)
	case *ast.Field:
		w.walk(n.Type)
	case *ast.FuncLit:
		w.literal(n)
	case *ast.BlockStmt, *ast.IfStmt, *ast.ForStmt, *ast.SwitchStmt, *ast.TypeSwitchStmt, *ast.CaseClause, *ast.CommClause:
		w.children(n)
	case *ast.RangeStmt:
		w.walk(n.X)
		w.scoped(func() {
			w.assign(n.Tok, []ast.Expr{n.Key, n.Value})
			w.walk(n.Body)
		})
	case *ast.AssignStmt:
		walkAll(w, n.Rhs)
		w.assign(n.Tok, n.Lhs)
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

func (w *walker) assign(operator token.Token, targets []ast.Expr) {
	for _, target := range targets {
		name, isName := target.(*ast.Ident)
		if !isName {
			w.walk(target)
			continue
		}
		if operator == token.DEFINE {
			w.declareVariable(name)
		}
		w.name(name, operator != token.DEFINE && operator != token.ASSIGN)
	}
}

func (w *walker) localDecl(group *ast.GenDecl) {
	for _, spec := range group.Specs {
		if typeSpec, ok := spec.(*ast.TypeSpec); ok {
			w.declare(typeSpec.Name.Name)
		}
		w.spec(spec)
		for _, name := range goast.DeclaredBy(&ast.GenDecl{Specs: []ast.Spec{spec}}) {
			if group.Tok == token.VAR {
				w.declareVariable(name)
			} else {
				w.declare(name.Name)
			}
		}
	}
}

func (w *walker) literal(fn *ast.FuncLit) {
	w.walk(fn.Type)
	w.inner++
	w.scoped(func() {
		for _, name := range slices.Concat(goast.FieldNames(fn.Type.Params), goast.FieldNames(fn.Type.Results)) {
			w.declare(name)
		}
		walkAll(w, fn.Body.List)
	})
	w.inner--
}

func (w *walker) selector(e *ast.SelectorExpr) {
	left, isName := e.X.(*ast.Ident)
	memberKind := model.Elsewhere
	if !isName {
		w.walk(e.X)
	} else if kind, matters := w.kindOf(left, true); matters && kind == model.Free {
		w.uses = append(w.uses, use{kind: model.Selected, ident: left, member: e.Sel})
	} else if matters {
		w.note(kind, left)
		if left.Name == w.receiver {
			memberKind = model.OnSelf
		}
	}
	w.note(memberKind, e.Sel)
}

// composite walks a literal of the given type. A key is a field's name, unless the type is a
// map's, a slice's or an array's.
func (w *walker) composite(literal *ast.CompositeLit, typ ast.Expr) {
	w.walk(literal.Type)
	key, element, isContainer := w.containerOf(typ)
	_, foreign := typ.(*ast.SelectorExpr)
	part := func(expr, typ ast.Expr) {
		if inner, ok := expr.(*ast.CompositeLit); ok && inner.Type == nil {
			w.composite(inner, goast.WithoutStar(typ))
		} else {
			w.walk(expr)
		}
	}
	for _, value := range literal.Elts {
		if pair, ok := value.(*ast.KeyValueExpr); ok {
			if name, ok := pair.Key.(*ast.Ident); ok && !isContainer && (!foreign || name.IsExported()) {
				w.note(model.Elsewhere, name)
			} else {
				part(pair.Key, key)
			}
			value = pair.Value
		}
		part(value, element)
	}
}

func (w *walker) containerOf(typ ast.Expr) (key, element ast.Expr, ok bool) {
	if declared := w.input.TypeOf(goast.BaseName(typ)); declared != nil {
		typ = declared
	} else if own := w.ownType(goast.BaseName(typ)); own != nil {
		typ = own
	}
	switch t := typ.(type) {
	case *ast.MapType:
		return t.Key, t.Value, true
	case *ast.ArrayType:
		return nil, t.Elt, true
	}
	return nil, nil, false
}

// ownType returns the definition of a type that the stub file declares, or nil.
func (r *reader) ownType(name string) ast.Expr {
	if r.types == nil {
		r.types = map[string]ast.Expr{}
		ast.Inspect(r.tree.File, func(n ast.Node) bool {
			if spec, ok := n.(*ast.TypeSpec); ok {
				r.types[spec.Name.Name] = spec.Type
			}
			return true
		})
	}
	return r.types[name]
}
