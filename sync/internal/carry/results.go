package carry

import (
	"go/ast"
	"go/token"
	"slices"
	"strings"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/signature"
	"github.com/autostub/autostub/internal/workspace/goast"
)

// adaptResults deals with the results that have a new type, before any return is rewritten.
//
// A body may also use a result by its name, as in r0.Name = "Ada". That name then becomes a variable
// of the old type, which each return converts.
func (b *bodyCarrier) adaptResults() {
	for i, j := range b.diff.Results.From {
		switch fit := b.diff.Results.Fits[i]; {
		case j < 0 || fit == signature.Same:
		case !needsConversion(fit) || b.syntax == nil:
			if b.hasValueFor(j) {
				b.result.Lossy = true // so that the value can come back, if this type is only half typed
				b.warnOfBody("a result has gone from %s to %s; your value stays, and the old version goes to the archive",
					b.old.Results[j].Type, b.diff.New.Results[i].Type.Text)
			}
		case b.usesByName(j):
			b.keepResultVariable(i, j)
		}
	}
}

// hasValueFor reports whether the person has written anything for an old result.
func (b *bodyCarrier) hasValueFor(j int) bool {
	name := b.old.Results[j].Name
	isOwnValue := func(ret model.Return) bool {
		isCall := len(ret.Values) > 0 && len(ret.Values) != len(b.old.Results)
		return isCall || len(ret.Values) > 0 && b.valueText(ret, j) != name
	}
	return b.usesByName(j) || slices.ContainsFunc(b.code.Returns, isOwnValue)
}

// usesByName reports whether the body does more with a result's name than return it in its own place.
func (b *bodyCarrier) usesByName(j int) bool {
	name := b.old.Results[j].Name
	uses := 0
	for _, ref := range b.code.Refs {
		if ref.Kind == model.Bound && ref.Name == name {
			uses++
		}
	}
	for _, ret := range b.code.Returns {
		if len(ret.Values) == len(b.old.Results) && b.valueText(ret, j) == name {
			uses--
		}
	}
	return uses > 0
}

func (b *bodyCarrier) valueText(ret model.Return, j int) string {
	return b.code.Text[ret.Values[j][0]:ret.Values[j][1]]
}

func (b *bodyCarrier) keepResultVariable(i, j int) {
	name := b.old.Results[j].Name
	isBare := func(ret model.Return) bool { return len(ret.Values) == 0 }
	isRead := slices.ContainsFunc(b.usesOf(name), b.isRead) || slices.ContainsFunc(b.code.Returns, isBare)
	local := b.replaceByLocal(name, "result")
	b.resultVariables[i] = local
	b.prelude = append(b.prelude, "var "+local+" "+b.oldResultType(i))
	if !isRead {
		b.prelude = append(b.prelude, "_ = "+local)
	}
	if b.syntax.defers() {
		b.warnOfValue("a deferred change to %s may no longer reach the caller", local)
	}
}

// oldResultType spells the type that the result at a new place had.
func (b *bodyCarrier) oldResultType(i int) string {
	if b.diff.Results.Fits[i] == signature.Number {
		return b.old.Results[b.diff.Results.From[i]].Type
	}
	now := b.to.Imports.Spell(b.header.Results[i].Type, b.hiddenNames())
	if b.diff.Results.Fits[i] == signature.ToPointer {
		return strings.TrimPrefix(now, "*")
	}
	return "*" + now
}

// value is an expression of the person's, with its names already followed.
type value struct {
	expr ast.Expr
	text string
}

// convertResult returns a returned value as one of the result's new type. It may need a statement
// before the return.
func (b *bodyCarrier) convertResult(i int, v value, ret *ast.ReturnStmt) (statement, text string) {
	call, isCall := v.expr.(*ast.CallExpr)
	changesAlong := isCall && b.returnsNow(call, b.diff.New.Results[i].Type)
	isZero := v.text == b.header.Results[i].Name // autostub's own, from when the result was added
	if isZero || b.fitting[v.expr] || changesAlong {
		return "", v.text
	}
	switch b.diff.Results.Fits[i] {
	case signature.Number:
		return "", b.convertNumber(v, b.oldResultType(i), b.diff.New.Results[i].Type.Text)
	case signature.FromPointer:
		return "", b.dereference(i, v, ret)
	}
	if isCompositeLiteral(v.expr) || b.isOwnVariable(i, v) {
		return "", "&" + v.text
	}
	local := b.newLocal("value")
	return "var " + local + " " + b.oldResultType(i) + " = " + v.text + "\n", "&" + local
}

// isOwnVariable reports whether a value is a variable of the result's old type that ends with the
// call, so that its address can be handed out.
func (b *bodyCarrier) isOwnVariable(i int, v value) bool {
	name := goast.IdentName(v.expr)
	if name == "" {
		return false
	}
	if v.text == b.resultVariables[i] {
		return true
	}
	oldType := b.old.Results[b.diff.Results.From[i]].Type
	if b.code.Locals[name] {
		return isCompositeLiteral(b.syntax.valueOf(name)) || b.syntax.declares(name, oldType)
	}
	return slices.Contains(b.old.Params, model.Field{Name: name, Type: oldType}) && token.IsIdentifier(v.text)
}

// dereference returns the value that a pointer leads to. There is none for nil.
func (b *bodyCarrier) dereference(i int, v value, ret *ast.ReturnStmt) string {
	if addressed(v.expr) != nil {
		return strings.TrimPrefix(v.text, "&")
	}
	if isNil(v.expr) {
		// Beside an error, nil stood for no value. Alone it may have been the answer.
		if !slices.ContainsFunc(ret.Results, func(other ast.Expr) bool { return !isNil(other) }) {
			b.result.Lossy = true
		}
		b.warnOfValue("it returned nil for a result that is no longer a pointer, and now returns the zero value there")
		return b.header.Results[i].Name
	}
	if !isNeverNil(v.expr) && !isNeverNil(b.syntax.valueOf(goast.IdentName(v.expr))) {
		b.warnOfValue("a result is no longer a pointer, so it now returns *%s, which panics for nil", firstLine(v.text))
	}
	return "*" + v.text
}

// convertNumber leaves a constant as it is, and converts anything else.
func (c *carrier) convertNumber(v value, oldType, newType string) string {
	if isLiteralConstant(v.expr) {
		if !constantFits(v.text, newType) {
			c.result.warn("value-outdated", "", "check your value %s: it does not fit the new type %s", v.text, newType)
		}
		return v.text
	}
	if !holdsAll(newType, oldType) {
		c.result.warn("value-converted", "",
			"check your value %s: it is now converted from %s to %s, which may change it", firstLine(v.text), oldType, newType)
	}
	return newType + "(" + v.text + ")"
}

func firstLine(text string) string {
	if line, _, isLong := strings.Cut(text, "\n"); isLong {
		return line + "..."
	}
	return text
}
