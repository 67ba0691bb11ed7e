package sync

import (
	"go/types"
	"slices"
	"strings"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/render"
)

// bodyCarrier fits an edited body to its stub's new signature.
type bodyCarrier struct {
	*carrier
	s               *stub
	old             *oldStub
	params, results pairing
	header          header
	// lossy is set once something that the person wrote is left out.
	lossy bool
}

// carryBody fills in the signature and the body of an edited func or method.
func (w *fileWriter) carryBody(s *stub, out *render.Stub) {
	old := s.old
	b := &bodyCarrier{carrier: w.carrier(old.Body, old.from, old.File, out), s: s, old: old}
	b.owner = old.Owner
	b.pair()
	b.header = nameHeader(s, b.clashes, b.oldNames())
	b.bind()
	out.Receiver, out.TypeParams = b.header.receiver, b.header.typeParams
	out.Signature = model.Signature{Params: b.header.params, Results: b.header.results, Variadic: s.signature.Variadic}
	out.Edited, out.Body = true, b.body()
	if b.lossy {
		w.archiveStub(w.outFile, old, model.Replaced)
		w.warn(b.anchor, "", "%s lost something of yours to its new signature; the old version goes to the archive", s.fullName())
	}
}

func (b *bodyCarrier) pair() {
	signature := b.s.signature
	oldParams, newParams := b.keysNow(b.old, b.old.Params), newKeys(signature.Params, signature.Variadic)
	b.params, b.results = unpaired(len(signature.Params)), unpaired(len(signature.Results))
	b.params.byName(b.old.Params, signature.Params)
	for i, j := range b.params {
		if j >= 0 && oldParams[j] != newParams[i] && b.uses(b.old.Params[j].Name) {
			b.warn(b.anchor, "", "check the body of %s: its parameter %s has a new type", b.s.fullName(), signature.Params[i].Name)
		}
	}
	b.params.byType(oldParams, newParams)
	b.params.byPlace(b.old.Params, b.isGone)
	b.results.byType(b.keysNow(b.old, b.old.Results), newKeys(signature.Results, false))
	b.results.byPlace(b.old.Results, b.isGone)
}

func (b *bodyCarrier) isGone(typ string) bool {
	name := strings.TrimLeft(typ, "*[].")
	if qualifier, rest, ok := strings.Cut(name, "."); ok && qualifier == b.Name {
		name = rest
	}
	return wordInType.FindString(name) == name && !b.Declared[name] && types.Universe.Lookup(name) == nil && !slices.Contains(b.old.TypeParams, name)
}

func (b *bodyCarrier) uses(name string) bool {
	return slices.ContainsFunc(b.code.Refs, func(ref model.Ref) bool { return ref.Kind == model.Bound && ref.Name == name })
}

// oldNames gives the name that the body has for each part of the new signature.
func (b *bodyCarrier) oldNames() header {
	names := func(pairs pairing, old []model.Field) []model.Param {
		params := make([]model.Param, len(pairs))
		for i, j := range pairs {
			if j >= 0 {
				params[i].Name = old[j].Name
			}
		}
		return params
	}
	return header{receiver: b.old.Receiver, params: names(b.params, b.old.Params), results: names(b.results, b.old.Results)}
}

// clashes reports whether a new name would hide something that the body uses, or be hidden by it.
func (b *bodyCarrier) clashes(name, oldName string) bool {
	return name != oldName && (b.code.Locals[name] || slices.ContainsFunc(b.code.Refs, func(ref model.Ref) bool {
		return ref.Name == name && (ref.Kind == model.Free || ref.Kind == model.Selected) && b.resolves(ref)
	}))
}

// bind settles what each name of the old signature becomes in the body.
func (b *bodyCarrier) bind() {
	h, old := b.header, b.old
	b.bound = map[string]string{}
	if h.receiver != "" {
		b.bound[old.Receiver], b.hidden = h.receiver, append(b.hidden, h.receiver)
	}
	for i, param := range h.typeParams {
		if b.hidden = append(b.hidden, param.Name); slices.Contains(old.TypeParams, param.Name) && len(old.TypeParams) != len(h.typeParams) {
			b.bound[param.Name] = param.Name
		} else if len(old.TypeParams) == len(h.typeParams) {
			b.bound[old.TypeParams[i]] = param.Name
		}
	}
	names := b.oldNames()
	for i, param := range slices.Concat(h.params, h.results) {
		b.bound[slices.Concat(names.params, names.results)[i].Name], b.hidden = param.Name, append(b.hidden, param.Name)
	}
	for _, ref := range b.code.Refs {
		if ref.Kind == model.Bound && b.bound[ref.Name] == "" {
			b.unbind(ref.Name)
		}
	}
}

// unbind deals with a name that has left the signature. If another part has it now, the body must
// not quietly use that one.
func (b *bodyCarrier) unbind(name string) {
	b.bound[name] = name
	for from, to := range b.bound {
		if to == name && from != name && from != "" {
			b.bound[name], b.lossy = name+"_removed", true
			return
		}
	}
	if slices.Contains(b.hidden, name) {
		b.warn(b.anchor, "", "check the body of %s: %s has a new type", b.s.fullName(), name)
	}
}

// carryValue fills in the value of an edited var or const. A type that the source shows follows it.
func (w *fileWriter) carryValue(s *stub, out *render.Stub) {
	old := s.old
	c := w.carrier(old.Body, old.from, old.File, out)
	out.Edited, out.Body = true, c.text(0, len(old.Body.Text))
	switch {
	case old.ValueType == nil:
	case s.decl.Type == nil:
		out.BodyType = w.carrier(old.ValueType, old.from, old.File, out).text(0, len(old.ValueType.Text))
	default:
		out.Type = s.decl.Type
		if typeKey(wordInType.ReplaceAllStringFunc(old.ValueType.Text, w.typeNow)) != typeKey(out.Type.Text) {
			w.archiveStub(w.outFile, old, model.Replaced)
			w.warn(c.anchor, "", "check the value of %s: it has a new type; the old version goes to the archive", s.name)
		}
	}
}
