package rewrite

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ast/astutil"
)

// mendVariables keeps the file compiling where only dropped code read a local variable. Taking
// one variable out may leave another unused, so the list of dropped nodes grows meanwhile.
func (f *File) mendVariables() {
	seen := map[*types.Var]bool{}
	for i := 0; i < len(f.dropped); i++ {
		for n := range ast.Preorder(f.dropped[i]) {
			id, _ := n.(*ast.Ident)
			v, ok := f.Pkg.Uses[id].(*types.Var)
			isLocal := ok && v.Kind() == types.LocalVar
			if !isLocal || seen[v] || f.IsDropped(v.Pos()) {
				continue
			}
			if reads, writes := f.Mentions(v); reads == 0 {
				seen[v] = true
				f.mendVariable(v, writes > 0)
			}
		}
	}
}

// Mentions counts the places outside dropped code that read a local variable or a parameter, and
// those that assign to it.
func (f *File) Mentions(v types.Object) (reads, writes int) {
	decls := f.Syntax().Decls
	i := slices.IndexFunc(decls, func(decl ast.Decl) bool { return contains(decl, v.Pos()) })
	if i < 0 {
		return 0, 0
	}
	ast.PreorderStack(decls[i], nil, func(n ast.Node, stack []ast.Node) bool {
		id, ok := n.(*ast.Ident)
		mayBeUse := ok && id.Name == v.Name() && id.Pos() != v.Pos()
		if !mayBeUse || f.IsDropped(id.Pos()) {
			return true
		}
		parent := stack[len(stack)-1]
		if selector, ok := parent.(*ast.SelectorExpr); ok && selector.Sel == id {
			return true
		}
		if f.Pkg.Resolve(f.File, id) != v {
			return true
		}
		if assign, ok := parent.(*ast.AssignStmt); ok && slices.Contains(assign.Lhs, ast.Expr(id)) {
			writes++
		} else {
			reads++
		}
		return true
	})
	return reads, writes
}

// mendVariable deletes an unused variable's declaration if nothing else happens there, and
// otherwise blanks its name. As a last resort it adds a read.
func (f *File) mendVariable(v *types.Var, isAssigned bool) {
	path, _ := astutil.PathEnclosingInterval(f.Syntax(), v.Pos(), v.Pos()+1)
	name := path[0]
	at := slices.IndexFunc(path, func(n ast.Node) bool {
		_, isStatement := n.(ast.Stmt)
		return isStatement
	})
	statement, inList := path[at], IsStatementList(path[at+1])
	names, values := f.declaredBy(statement)
	doesNothingElse := len(names) == 1 && !slices.ContainsFunc(values, f.HasEffect)
	switch {
	case !isAssigned && inList && doesNothingElse:
		f.DeleteStatement(statement)
	case !isAssigned && len(names) > 1 && f.isOtherRead(names, v):
		f.Replace(name.Pos(), name.End(), "_")
	case inList:
		end := f.EndOfStatement(statement)
		f.Replace(end, end, f.Separator(statement.Pos())+"_ = "+v.Name())
	default:
		f.readInBody(v, path[at:at+2])
	}
}

// declaredBy returns the variables that a statement declares, and the values that it evaluates.
func (f *File) declaredBy(statement ast.Node) (names []types.Object, values []ast.Expr) {
	ast.Inspect(statement, func(n ast.Node) bool {
		switch n := n.(type) {
		case *ast.AssignStmt:
			values = append(values, n.Rhs...)
			for _, left := range n.Lhs {
				id, _ := left.(*ast.Ident)
				names = append(names, f.Pkg.Defs[id]) // nil if it is only assigned
			}
		case *ast.RangeStmt:
			for _, left := range []ast.Expr{n.Key, n.Value} {
				id, _ := left.(*ast.Ident)
				names = append(names, f.Pkg.Defs[id])
			}
		case *ast.ValueSpec:
			values = append(values, n.Values...)
			for _, id := range n.Names {
				names = append(names, f.Pkg.Defs[id])
			}
		default:
			return true
		}
		return false
	})
	return names, values
}

// isOtherRead reports whether a declaration still declares something once v is blank.
func (f *File) isOtherRead(names []types.Object, v *types.Var) bool {
	return slices.ContainsFunc(names, func(other types.Object) bool {
		if other == nil || other == v || other.Name() == "_" {
			return false
		}
		reads, _ := f.Mentions(other)
		return reads > 0
	})
}

// DeleteStatement removes a statement, and its line too, unless there is more on it.
func (f *File) DeleteStatement(statement ast.Node) {
	start, end := statement.Pos(), statement.End()
	rest := f.restOfLine(end)
	switch trimmed := strings.TrimSpace(rest); {
	case f.StartsLine(start) && trimmed == "":
		start -= token.Pos(len(f.IndentAt(start)))
		end += token.Pos(len(rest) + 1)
	case strings.HasPrefix(trimmed, ";"):
		end += token.Pos(strings.Index(rest, ";") + 1)
	}
	f.Replace(start, end, "")
	f.Drop(statement)
}

// readInBody adds a read of a variable that the head of an if, for or switch declares.
func (f *File) readInBody(v *types.Var, around []ast.Node) {
	for _, statement := range around {
		var body *ast.BlockStmt
		switch statement := statement.(type) {
		case *ast.IfStmt:
			body = statement.Body
		case *ast.ForStmt:
			body = statement.Body
		case *ast.RangeStmt:
			body = statement.Body
		}
		if body != nil && len(body.List) > 0 {
			first := body.List[0].Pos()
			f.Replace(first, first, "_ = "+v.Name()+f.Separator(first))
			return
		}
	}
}

// IsStatementList reports whether more statements can stand beside those of a node.
func IsStatementList(n ast.Node) bool {
	switch n.(type) {
	case *ast.BlockStmt, *ast.CaseClause, *ast.CommClause:
		return true
	}
	return false
}
