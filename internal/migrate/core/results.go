package core

import (
	"go/ast"
	"go/constant"
	"go/types"
	"slices"
)

// This file reads and drops the results of func literals.

// Returns lists the return statements of a func literal, without those of the literals in it.
func Returns(literal *ast.FuncLit) []*ast.ReturnStmt {
	var returns []*ast.ReturnStmt
	ast.Inspect(literal.Body, func(n ast.Node) bool {
		if statement, ok := n.(*ast.ReturnStmt); ok {
			returns = append(returns, statement)
		}
		_, isInner := n.(*ast.FuncLit)
		return !isInner
	})
	return returns
}

// ReturnsZeros reports whether a func is a literal that only ever returns constant zero values.
func (f *File) ReturnsZeros(fn ast.Expr) bool {
	literal, ok := fn.(*ast.FuncLit)
	if !ok || hasNamedResults(literal) {
		return false
	}
	results := f.Pkg.TypeOf(literal).(*types.Signature).Results()
	for _, statement := range Returns(literal) {
		for i, value := range statement.Results {
			if !f.isZero(value, results.At(i).Type()) {
				return false
			}
		}
	}
	return true
}

func (f *File) isZero(expr ast.Expr, result types.Type) bool {
	typed := f.Pkg.Types[expr]
	if typed.IsNil() || types.IsInterface(result) {
		return typed.IsNil()
	}
	if literal, ok := expr.(*ast.CompositeLit); ok {
		return len(literal.Elts) == 0 && !CanBeNil(result)
	}
	if typed.Value == nil {
		return false
	}
	switch typed.Value.Kind() {
	case constant.Bool:
		return !constant.BoolVal(typed.Value)
	case constant.String:
		return constant.StringVal(typed.Value) == ""
	}
	return constant.Sign(typed.Value) == 0
}

func hasNamedResults(literal *ast.FuncLit) bool {
	results := literal.Type.Results
	return results.NumFields() > 0 && len(results.List[0].Names) > 0
}

// canDropResults reports whether nothing happens in working out a literal's results.
func (f *File) canDropResults(literal *ast.FuncLit) bool {
	if hasNamedResults(literal) {
		return false
	}
	return !slices.ContainsFunc(Returns(literal), func(statement *ast.ReturnStmt) bool {
		return slices.ContainsFunc(statement.Results, f.HasEffect)
	})
}

func (f *File) dropResults(literal *ast.FuncLit) {
	f.Replace(literal.Type.Params.End(), literal.Type.Results.End(), "")
	last := literal.Body.List[len(literal.Body.List)-1]
	for _, statement := range Returns(literal) {
		if statement == last {
			f.Delete(statement)
			continue
		}
		f.ReplaceNode(statement, "return")
		f.Drop(statement)
	}
}
