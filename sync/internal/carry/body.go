package carry

import (
	"go/ast"
	"slices"
	"strconv"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/signature"
)

// Body fits the edited body of a func or method to its new signature. The header holds the names
// that the signature must bind for it.
func Body(to *Destination, from Origin, change Change) (Header, Result) {
	old, diff := change.Old, change.diff(change.Old)
	earlier := earlierVersions(old)
	restored := bestVersion(change, earlier, diff)
	if restored != nil {
		old, diff = restored.Earlier, change.diff(restored.Earlier)
	}
	header, result := carryBody(to, from, old, change.New, diff)
	if result.Lossy || len(earlier) > 0 {
		result.Fingerprint = fingerprint(result.Text)
	}
	result.Earlier, result.Restored = earlier, restored
	return header, result
}

func carryBody(to *Destination, from Origin, old *model.Stub, now Stub, diff signature.Change) (Header, Result) {
	b := &bodyCarrier{
		carrier:         carrier{to: to, from: from, code: old.Body, oldOwner: old.Owner, typeRenames: diff.Renames},
		old:             old,
		now:             now,
		diff:            diff,
		resultVariables: map[int]string{},
		callees:         map[string][]signature.Signature{},
		fitting:         map[ast.Expr]bool{},
	}
	b.wrappings = map[int]wrapping{}
	if slices.ContainsFunc(slices.Concat(diff.Params.Fits, diff.Results.Fits), needsConversion) {
		b.syntax = parseBody(old.Body.Text)
	}
	b.header = nameHeader(now, b.oldNames(), b.clashes)
	b.bind()
	b.adaptParams()
	b.adaptResults()
	text := b.rewriteBody()
	b.result.Text = text
	if b.loses {
		b.result.Lossy = true
		b.result.warn("body-changed", "",
			"%s lost something of yours to its new signature; the old version goes to the archive", now.FullName())
	}
	return b.header, b.result
}

// bodyCarrier is a carrier that also knows how the old signature maps to the new one.
type bodyCarrier struct {
	carrier
	old    *model.Stub
	now    Stub
	diff   signature.Change
	header Header
	loses  bool // the new body lacks something that the person wrote

	// These serve conversions.
	syntax          *bodySyntax                      // nil if there are none
	prelude         []string                         // the statements that go before the body
	resultVariables map[int]string                   // by new position, the variable that stands for a result's old name
	callees         map[string][]signature.Signature // by name, as changedCallees found them
	fitting         map[ast.Expr]bool                // the returned values that have the new type already
}

// warnOfBody names a body that may no longer compile.
func (b *bodyCarrier) warnOfBody(format string, args ...any) {
	b.result.warn("body-outdated", "", "check the body of "+b.now.FullName()+": "+format, args...)
}

// warnOfValue names a body that compiles, but may not do what it did.
func (b *bodyCarrier) warnOfValue(format string, args ...any) {
	b.result.warn("value-converted", "", "check the body of "+b.now.FullName()+": "+format, args...)
}

// usesOf returns the identifiers that refer to a name of the old signature.
func (b *bodyCarrier) usesOf(name string) []*ast.Ident {
	var uses []*ast.Ident
	for _, ref := range b.code.Refs {
		if ref.Kind == model.Bound && ref.Name == name {
			uses = append(uses, b.syntax.nodes[ref.Start])
		}
	}
	return uses
}

// newLocal returns a name for a variable that neither hides nor is hidden by anything in the body.
func (b *bodyCarrier) newLocal(stem string) string {
	name := stem
	isMentioned := func(ref model.Ref) bool { return ref.Name == name && ref.Kind != model.Elsewhere }
	for n := 2; slices.Contains(b.hiddenNames(), name) || slices.ContainsFunc(b.code.Refs, isMentioned); n++ {
		name = stem + strconv.Itoa(n)
	}
	b.inScope = append(b.inScope, name)
	return name
}

// replaceByLocal makes a name of the old signature refer to a new variable, and returns that.
func (b *bodyCarrier) replaceByLocal(oldName, stem string) string {
	b.bound[oldName] = b.newLocal(stem)
	return b.bound[oldName]
}

func (b *bodyCarrier) uses(name string) bool {
	return slices.ContainsFunc(b.code.Refs, func(ref model.Ref) bool { return ref.Kind == model.Bound && ref.Name == name })
}

// oldNames returns the name that the body has for each part of the new signature.
func (b *bodyCarrier) oldNames() Header {
	return Header{
		Receiver: b.old.Receiver,
		Params:   oldNamesOf(b.diff.Params, b.old.Params),
		Results:  oldNamesOf(b.diff.Results, b.old.Results),
	}
}

// clashes reports whether a new name would hide something that the body uses, or be hidden by it.
func (b *bodyCarrier) clashes(name string) bool {
	if b.code.Locals[name] {
		return true
	}
	return slices.ContainsFunc(b.code.Refs, func(ref model.Ref) bool {
		isOuter := ref.Kind == model.Free || ref.Kind == model.Selected
		return isOuter && ref.Name == name && b.resolves(ref)
	})
}

// bind settles what each name of the old signature becomes in the body.
func (b *bodyCarrier) bind() {
	b.bound = map[string]string{}
	if b.header.Receiver != "" {
		b.bindName(b.old.Receiver, b.header.Receiver)
	}
	for i, param := range b.header.TypeParams {
		switch {
		case len(b.old.TypeParams) == len(b.header.TypeParams):
			b.bindName(b.old.TypeParams[i], param.Name)
		case slices.Contains(b.old.TypeParams, param.Name):
			b.bindName(param.Name, param.Name)
		default:
			b.bindName("", param.Name)
		}
	}
	old := b.oldNames()
	for i, param := range b.header.Params {
		b.bindName(old.Params[i].Name, param.Name)
	}
	for i, result := range b.header.Results {
		b.bindName(old.Results[i].Name, result.Name)
	}
	for _, ref := range b.code.Refs {
		if ref.Kind == model.Bound && b.bound[ref.Name] == "" {
			b.unbind(ref.Name)
		}
	}
}

// bindName brings a new name into scope. The old name is empty for a part that was added.
func (c *carrier) bindName(old, now string) {
	c.inScope = append(c.inScope, now)
	if old != "" {
		c.bound[old] = now
	}
}

// unbind deals with a name that has left the signature. If another part has it now, the body must
// not quietly use that one.
func (b *bodyCarrier) unbind(name string) {
	for _, now := range b.bound {
		if now == name {
			b.bound[name] = name + "_removed"
			b.loses = true
			return
		}
	}
	b.bound[name] = name
	if slices.Contains(b.inScope, name) {
		b.warnOfBody("%s has a new type", name)
	}
}
