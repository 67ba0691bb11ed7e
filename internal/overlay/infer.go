package overlay

import "go/ast"

// This file works out the type of a value from syntax, for a target such as client.Get. Checking
// types would take longer than the tests of a small package. It may find no type, but the runtime
// then refuses the target: a mistake here never lets a real method run.

// typeExpr is a type, as a file spells it.
type typeExpr struct {
	file *file
	expr ast.Expr
}

// typesOf returns the types that a value may have. It does not tell T from *T.
func (r resolver) typesOf(in *file, value ast.Expr, hops int) []typeExpr {
	if hops == 0 {
		return nil
	}
	switch e := ast.Unparen(value).(type) {
	case *ast.UnaryExpr:
		return r.typesOf(in, e.X, hops)
	case *ast.StarExpr:
		return r.typesOf(in, e.X, hops)
	case *ast.CompositeLit:
		return []typeExpr{{in, e.Type}}
	case *ast.TypeAssertExpr:
		return []typeExpr{{in, e.Type}}
	case *ast.CallExpr:
		return r.resultTypes(in, e, 0, hops-1)
	case *ast.IndexExpr:
		return r.elementTypes(r.typesOf(in, e.X, hops-1))
	case *ast.Ident:
		if local := localDeclaration(in, e); local != nil {
			return r.variableTypes(in, local, e.Name, hops-1)
		}
		return r.globalTypes(in, e, hops-1)
	case *ast.SelectorExpr:
		return r.selectedTypes(in, e, hops-1)
	}
	return nil
}

func (r resolver) globalTypes(in *file, name ast.Expr, hops int) (found []typeExpr) {
	for _, d := range r.declarations(in, name) {
		if fn, ok := d.node.(*ast.FuncDecl); ok {
			found = append(found, typeExpr{d.file, fn.Type})
		} else {
			found = append(found, r.variableTypes(d.file, d.node, d.name, hops)...)
		}
	}
	return found
}

// selectedTypes is for pkg.Name, value.field and value.Method.
func (r resolver) selectedTypes(in *file, selector *ast.SelectorExpr, hops int) (found []typeExpr) {
	if !isLocal(in, selector.X) {
		found = r.globalTypes(in, selector, hops)
	}
	if len(found) > 0 {
		return found
	}
	for _, owner := range r.typesOf(in, selector.X, hops) {
		member := r.member(owner, selector.Sel.Name, hops)
		found = append(found, member.types...)
		for _, method := range member.methods {
			found = append(found, typeExpr{method.file, method.decl.Type})
		}
	}
	return found
}

// variableTypes returns the types of the variable of a name that node declares.
func (r resolver) variableTypes(in *file, node ast.Node, name string, hops int) []typeExpr {
	var index int
	var values []ast.Expr
	switch node := node.(type) {
	case *ast.Field:
		return []typeExpr{{in, node.Type}}
	case *ast.RangeStmt:
		return r.elementTypes(r.typesOf(in, node.X, hops))
	case *ast.ValueSpec:
		if node.Type != nil {
			return []typeExpr{{in, node.Type}}
		}
		index, values = indexOfName(node.Names, name), node.Values
	case *ast.AssignStmt:
		index, values = indexOfIdent(node.Lhs, name), node.Rhs
	}
	if len(values) == 1 {
		if call, ok := ast.Unparen(values[0]).(*ast.CallExpr); ok {
			return r.resultTypes(in, call, index, hops)
		}
	}
	if index >= len(values) {
		return nil
	}
	return r.typesOf(in, values[index], hops)
}

// resultTypes returns the types of one result of a call.
func (r resolver) resultTypes(in *file, call *ast.CallExpr, index, hops int) (found []typeExpr) {
	if asType := typeArgumentOfAs(call); asType != nil {
		return []typeExpr{{in, asType}}
	}
	if qualifier, name := splitName(call.Fun); qualifier == "" && name == "new" && len(call.Args) == 1 {
		return append(r.typesOf(in, call.Args[0], hops), typeExpr{in, call.Args[0]})
	}
	if literal, ok := ast.Unparen(call.Fun).(*ast.FuncLit); ok {
		return resultOf(typeExpr{in, literal.Type}, index)
	}
	callee := bare(call.Fun)
	selector, isSelector := callee.(*ast.SelectorExpr)
	isMethodOfLocal := isSelector && isLocal(in, selector.X)
	if !isMethodOfLocal && len(r.types(in, callee, hops)) > 0 {
		return []typeExpr{{in, callee}} // a conversion
	}
	for _, signature := range r.typesOf(in, callee, hops) {
		for _, t := range r.underlying(signature, hops) {
			found = append(found, resultOf(t, index)...)
		}
	}
	return found
}

func resultOf(signature typeExpr, index int) []typeExpr {
	fn, ok := signature.expr.(*ast.FuncType)
	if !ok || fn.Results == nil {
		return nil
	}
	for _, field := range fn.Results.List {
		index -= max(len(field.Names), 1)
		if index < 0 {
			return []typeExpr{{signature.file, field.Type}}
		}
	}
	return nil
}

func (r resolver) elementTypes(collections []typeExpr) (found []typeExpr) {
	for _, collection := range collections {
		for _, t := range r.underlying(collection, maxHops) {
			switch expr := t.expr.(type) {
			case *ast.ArrayType:
				found = append(found, typeExpr{t.file, expr.Elt})
			case *ast.MapType:
				found = append(found, typeExpr{t.file, expr.Value})
			}
		}
	}
	return found
}

// underlying follows the names in a type to a literal, such as a struct.
func (r resolver) underlying(t typeExpr, hops int) (found []typeExpr) {
	expr := bare(t.expr)
	if _, name := splitName(expr); name == "" || hops == 0 {
		return []typeExpr{{t.file, expr}}
	}
	if id, ok := expr.(*ast.Ident); ok {
		if spec, ok := localDeclaration(t.file, id).(*ast.TypeSpec); ok {
			return r.underlying(typeExpr{t.file, spec.Type}, hops-1)
		}
	}
	for _, named := range r.types(t.file, expr, hops) {
		found = append(found, r.underlying(typeExpr{named.file, named.spec.Type}, hops-1)...)
	}
	return found
}

// embeddedIn returns the types that a struct embeds.
func (r resolver) embeddedIn(t typeExpr) (found []typeExpr) {
	for _, literal := range r.underlying(t, maxHops) {
		if fields, ok := literal.expr.(*ast.StructType); ok {
			for _, field := range fields.Fields.List {
				if len(field.Names) == 0 {
					found = append(found, typeExpr{literal.file, field.Type})
				}
			}
		}
	}
	return found
}

// member is what a name selects in a type.
type member struct {
	methods []function
	types   []typeExpr // of a field, or of the method of an interface
}

func (m member) exists() bool { return len(m.methods) > 0 || len(m.types) > 0 }

// member looks in a type, and then level by level in those that it embeds.
func (r resolver) member(owner typeExpr, name string, hops int) (found member) {
	level := []typeExpr{owner}
	for ; hops > 0 && len(level) > 0 && !found.exists(); hops-- {
		var next []typeExpr
		for _, t := range level {
			for _, named := range r.types(t.file, t.expr, maxHops) {
				found.methods = append(found.methods, r.methods(named, name)...)
			}
			for _, literal := range r.underlying(t, maxHops) {
				found.types = append(found.types, fieldsNamed(literal, name)...)
			}
			next = append(next, r.embeddedIn(t)...)
		}
		level = next
	}
	return found
}

func fieldsNamed(literal typeExpr, name string) (found []typeExpr) {
	var fields []*ast.Field
	switch expr := literal.expr.(type) {
	case *ast.StructType:
		fields = expr.Fields.List
	case *ast.InterfaceType:
		fields = expr.Methods.List
	}
	for _, field := range fields {
		_, typeName := splitName(bare(field.Type))
		isEmbedded := len(field.Names) == 0 && typeName == name
		if isEmbedded || indexOfName(field.Names, name) >= 0 {
			found = append(found, typeExpr{literal.file, field.Type})
		}
	}
	return found
}
