package carry

import (
	"slices"
	"strings"

	"github.com/autostub/autostub/internal/model"
)

// Body fits the edited body of a func or method to its new signature. The header holds the names
// that the signature must bind for it.
func Body(to *Destination, from Origin, change Change) (Header, Result) {
	b := &bodyCarrier{
		carrier: carrier{to: to, from: from, code: change.Old.Body, oldOwner: change.Old.Owner},
		old:     change.Old,
		now:     change.New,
	}
	b.pair()
	b.header = nameHeader(b.now, b.oldNames(), b.clashes)
	b.bind()
	text := b.rewriteBody()
	b.result.Text = text
	if b.result.Lossy {
		b.result.warn("body-changed", "", "%s lost something of yours to its new signature; the old version goes to the archive", b.now.FullName())
	}
	return b.header, b.result
}

// bodyCarrier is a carrier that also knows how the old signature maps to the new one.
type bodyCarrier struct {
	carrier
	old             *model.Stub
	now             Stub
	params, results pairing
	header          Header
}

// pair finds the old parameter or result for each new one.
func (b *bodyCarrier) pair() {
	signature := b.now.Signature
	change := Change{Old: b.old, New: b.now}
	oldParams := b.to.Renames.keysAfter(change, b.old.Params)
	newParams := newKeys(signature.Params, signature.Variadic)

	b.params = unpaired(len(signature.Params))
	b.params.byName(b.old.Params, signature.Params)
	for i, j := range b.params {
		if j >= 0 && oldParams[j] != newParams[i] && b.uses(b.old.Params[j].Name) {
			b.result.warn("body-outdated", "", "check the body of %s: its parameter %s has a new type", b.now.FullName(), signature.Params[i].Name)
		}
	}
	b.params.byType(oldParams, newParams)
	b.params.byPosition(b.old.Params, b.isGone)

	b.results = unpaired(len(signature.Results))
	b.results.byType(b.to.Renames.keysAfter(change, b.old.Results), newKeys(signature.Results, false))
	b.results.byPosition(b.old.Results, b.isGone)
}

// isGone reports whether an old type is a name of the source's package that it no longer declares.
func (b *bodyCarrier) isGone(typ string) bool {
	pkg := b.to.Package
	name := strings.TrimPrefix(strings.TrimLeft(typ, "*[]."), pkg.Name+".")
	if identifier.FindString(name) != name {
		return false
	}
	return !pkg.Declared[name] && !isPredeclared(name) && !slices.Contains(b.old.TypeParams, name)
}

func (b *bodyCarrier) uses(name string) bool {
	return slices.ContainsFunc(b.code.Refs, func(ref model.Ref) bool { return ref.Kind == model.Bound && ref.Name == name })
}

// oldNames returns the name that the body has for each part of the new signature.
func (b *bodyCarrier) oldNames() Header {
	return Header{Receiver: b.old.Receiver, Params: b.params.names(b.old.Params), Results: b.results.names(b.old.Results)}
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
			b.result.Lossy = true
			return
		}
	}
	b.bound[name] = name
	if slices.Contains(b.inScope, name) {
		b.result.warn("body-outdated", "", "check the body of %s: %s has a new type", b.now.FullName(), name)
	}
}
