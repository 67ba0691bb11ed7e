package carry

import (
	"go/ast"
	"slices"
	"strings"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/signature"
)

// adaptParams lets the body see each parameter as the type that it was written for.
func (b *bodyCarrier) adaptParams() {
	for i, j := range b.diff.Params.From {
		if j < 0 || !b.uses(b.old.Params[j].Name) {
			continue
		}
		switch fit := b.diff.Params.Fits[i]; {
		case fit == signature.Same:
		case needsConversion(fit) && b.syntax != nil:
			b.adaptParam(i, j)
		default:
			b.warnOfBody("its parameter %s has a new type", b.now.Signature.Params[i].Name)
		}
	}
}

// adaptParam converts each use of a parameter that has gone from place j to place i. If the body
// writes to the parameter, it gets a converted copy instead, so that the write stays its own.
func (b *bodyCarrier) adaptParam(i, j int) {
	fit, oldType := b.diff.Params.Fits[i], b.old.Params[j].Type
	uses := b.usesOf(b.old.Params[j].Name)
	needsCopy := slices.ContainsFunc(uses, func(use *ast.Ident) bool {
		return b.syntax.isWritten(use) || fit == signature.ToPointer && b.syntax.isWrittenInside(use)
	})
	if !needsCopy {
		uses = slices.DeleteFunc(uses, func(use *ast.Ident) bool { return b.passesThrough(use, i) })
	}
	b.warnOfParam(i, j, uses)
	if needsCopy {
		around := conversionToOld(fit, oldType)
		param := b.header.Params[i].Name
		local := b.replaceByLocal(b.old.Params[j].Name, param+"Value")
		b.prelude = append(b.prelude, local+" := "+around.before+param+around.after)
		if !slices.ContainsFunc(uses, b.isRead) {
			b.prelude = append(b.prelude, "_ = "+local)
		}
		return
	}
	for _, use := range uses {
		b.convertUse(use, fit, oldType)
	}
}

func (b *bodyCarrier) isRead(use *ast.Ident) bool { return !b.syntax.isAssigned(use) }

// conversionToOld returns what turns a value of a parameter's new type into one of its old type.
func conversionToOld(fit signature.Fit, oldType string) wrapping {
	switch fit {
	case signature.ToPointer:
		return wrapping{before: "*"}
	case signature.FromPointer:
		return wrapping{before: "&"}
	}
	return wrapping{before: oldType + "(", after: ")"}
}

func (b *bodyCarrier) convertUse(use *ast.Ident, fit signature.Fit, oldType string) {
	parent := b.syntax.parents[use]
	_, isSelected := parent.(*ast.SelectorExpr)
	star, isDereferenced := parent.(*ast.StarExpr)
	start := b.syntax.offset(use.Pos())
	around := conversionToOld(fit, oldType)
	switch {
	case fit == signature.Number && b.acceptsAnyNumber(use):
		return
	case fit == signature.Number:
	case isSelected && (fit == signature.FromPointer || !strings.HasPrefix(oldType, "*")):
		return // Go sees through one pointer
	case fit == signature.FromPointer && isDereferenced:
		around = wrapping{drops: start - b.syntax.offset(star.Pos())}
	case b.syntax.isOperandOfSuffix(use):
		around = wrapping{before: "(" + around.before, after: ")"}
	case strings.HasSuffix(b.code.Text[:start], "/"):
		around.before = " " + around.before // or a/*x would open a comment
	}
	b.wrappings[start] = around
}

// acceptsAnyNumber reports whether a use means the same for every number type, as in float64(n) or n > 0.
func (b *bodyCarrier) acceptsAnyNumber(use *ast.Ident) bool {
	return isNumberConversion(b.syntax.callOf(use)) || isComparisonWithSmallLiteral(b.syntax.parents[use])
}

// passesThrough reports whether a use of parameter i needs no conversion, because what it is handed
// to has changed with it: a result of the stub, or a call that the stub forwards to.
func (b *bodyCarrier) passesThrough(use *ast.Ident, i int) bool {
	if call := b.syntax.callOf(use); call != nil && b.takesNow(call, slices.Index(call.Args, ast.Expr(use)), b.diff.New.Params[i].Type) {
		return true
	}
	ret, isReturned := b.syntax.parents[use].(*ast.ReturnStmt)
	if !isReturned || !b.isOwnReturn(ret) || len(ret.Results) != len(b.old.Results) {
		return false
	}
	result := b.diff.Results.To(slices.Index(ret.Results, ast.Expr(use)))
	if result < 0 || !b.diff.New.Results[result].Type.Equal(b.diff.New.Params[i].Type) {
		return false
	}
	b.fitting[use] = true
	return true
}

// isOwnReturn reports whether a return statement is the stub's, and not a func literal's.
func (b *bodyCarrier) isOwnReturn(ret *ast.ReturnStmt) bool {
	start := b.syntax.offset(ret.Pos())
	_, found := slices.BinarySearchFunc(b.code.Returns, start, func(own model.Return, start int) int { return own.Start - start })
	return found
}

// warnOfParam names the uses of a converted parameter that may not do what they did.
func (b *bodyCarrier) warnOfParam(i, j int, uses []*ast.Ident) {
	name := b.header.Params[i].Name
	oldType, newType := b.old.Params[j].Type, b.diff.New.Params[i].Type.Text
	isWrittenThrough := func(use *ast.Ident) bool { return b.syntax.isWrittenInside(use) }
	isComparedWithNil := func(use *ast.Ident) bool { return b.syntax.isComparedWithNil(use) }
	isNarrowed := func(use *ast.Ident) bool { return !b.acceptsAnyNumber(use) }
	switch b.diff.Params.Fits[i] {
	case signature.Number:
		if !holdsAll(oldType, newType) && slices.ContainsFunc(uses, isNarrowed) {
			b.warnOfValue("its parameter %s is now converted from %s to %s, which may change its value", name, newType, oldType)
		}
	case signature.FromPointer:
		if slices.ContainsFunc(uses, isComparedWithNil) {
			b.warnOfValue("its parameter %s is no longer a pointer, so it is never nil", name)
		}
		if slices.ContainsFunc(uses, isWrittenThrough) {
			b.warnOfValue("its parameter %s is no longer a pointer, so the caller does not see what is written to it", name)
		}
	}
}
