package gomock

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ast/edge"
	"golang.org/x/tools/go/ast/inspector"

	"github.com/autostub/autostub/internal/migrate/core"
	"github.com/autostub/autostub/internal/refactor/typecheck"
)

// This file finds out where each controller goes, and so which ones must stay.

// isControllerRead reports whether a node is a whole expression that yields a controller.
func isControllerRead(f *core.File, at inspector.Cursor) bool {
	expr, ok := at.Node().(ast.Expr)
	isValue := ok && f.Pkg.Types[expr].IsValue() && !f.Pkg.Types[expr].IsNil()
	if !isValue || !isController(f.Pkg.TypeOf(expr)) {
		return false
	}
	kind := parentEdge(at)
	return kind != edge.AssignStmt_Lhs && kind != edge.KeyValueExpr_Key && kind != edge.SelectorExpr_Sel
}

// groupKey returns what stands for an expression among the groups. A new controller is a group of its own.
func groupKey(f *core.File, expr ast.Expr) token.Pos {
	if gomockFunc(f, expr) == "NewController" {
		return expr.Pos()
	}
	if v := variableOf(f, expr); isLocal(v) {
		return v.Pos()
	}
	return shared
}

// isLocal reports whether a variable, which may be nil, is no parameter, result or field.
func isLocal(v *types.Var) bool {
	return v != nil && (v.Kind() == types.LocalVar || v.Kind() == types.PackageVar)
}

func (c *controllers) group(key token.Pos) token.Pos {
	for {
		next, ok := c.groups[key]
		if !ok {
			return key
		}
		key = next
	}
}

func (c *controllers) join(a, b token.Pos) {
	a, b = c.group(a), c.group(b)
	if a != b {
		c.groups[max(a, b)] = min(a, b)
	}
}

// followRead joins a controller with the place that it goes to. It reports false if that place
// needs a real controller.
func (c *controllers) followRead(f *core.File, at inspector.Cursor) bool {
	expr := at.Node().(ast.Expr)
	key := groupKey(f, expr)
	if !c.comesFromTests(f, expr) {
		return false
	}
	kind, i := at.ParentEdge()
	switch parent := at.Parent().Node().(type) {
	case *ast.SelectorExpr:
		c.asksIndirectly = c.asksIndirectly || parent.Sel.Name == "Satisfied" && key == shared
		return slices.Contains([]string{"Finish", "Satisfied", "T"}, parent.Sel.Name)
	case *ast.BinaryExpr:
		return true
	case *ast.CallExpr:
		if m := f.Constructs(parent); m != nil {
			return c.owns(m)
		}
		signature, ok := f.Pkg.TypeOf(parent.Fun).Underlying().(*types.Signature)
		c.join(key, shared)
		return ok && isController(core.ParamType(signature, i)) && c.comesFromTests(f, parent)
	case *ast.AssignStmt:
		c.join(key, groupKey(f, parent.Lhs[i]))
		return isController(f.Pkg.TypeOf(parent.Lhs[i])) && c.comesFromTests(f, parent.Lhs[i])
	case *ast.ValueSpec:
		c.join(key, groupKey(f, parent.Names[i]))
		return isController(f.Pkg.TypeOf(parent.Names[i]))
	case *ast.KeyValueExpr:
		c.join(key, shared)
		field := variableOf(f, parent.Key)
		return c.isFieldOfTests(field)
	case *ast.CompositeLit:
		c.join(key, shared)
		return c.isFieldOfTests(fieldAt(f, parent, i))
	}
	c.join(key, shared)
	return kind == edge.ReturnStmt_Results
}

// isFieldOfTests reports whether a variable, which may be nil, is a field for a controller that the tests declare.
func (c *controllers) isFieldOfTests(v *types.Var) bool {
	isNamedField := v != nil && v.IsField() && !v.Embedded()
	return isNamedField && isController(v.Type()) && c.FileAt(v.Pos()) != nil
}

// fieldAt returns the field that element i of a literal sets, or nil if that is not a struct's.
func fieldAt(f *core.File, literal *ast.CompositeLit, i int) *types.Var {
	fields, ok := typecheck.Pointee(f.Pkg.TypeOf(literal)).Underlying().(*types.Struct)
	if !ok {
		return nil
	}
	if pair, hasKey := literal.Elts[i].(*ast.KeyValueExpr); hasKey {
		return variableOf(f, pair.Key)
	}
	return fields.Field(i)
}

// comesFromTests reports whether the tests of this folder declare the variable or func of an expression.
func (c *controllers) comesFromTests(f *core.File, expr ast.Expr) bool {
	var obj types.Object
	if call, ok := expr.(*ast.CallExpr); ok {
		_, isLiteral := call.Fun.(*ast.FuncLit)
		if isLiteral || gomockFunc(f, call) == "NewController" {
			return true
		}
		obj = f.Callee(call)
	} else if v := variableOf(f, expr); v != nil && !v.Embedded() {
		obj = v
	}
	return obj != nil && c.FileAt(obj.Pos()) != nil
}

func (c *controllers) isNeeded(f *core.File, expr ast.Expr) bool {
	return c.needed[c.group(groupKey(f, expr))]
}

func (c *controllers) sharedAreNeeded() bool { return c.needed[c.group(shared)] }
