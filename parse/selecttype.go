package parse

import (
	"go/ast"
	"slices"
	"strconv"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/workspace/goast"
	"github.com/autostub/autostub/internal/workspace/platform"
)

// selectType mirrors a type if the settings ask for it. A type that a mirrored one embeds need not
// be exported or have methods.
func (r *resolver) selectType(d *decl, isEmbedded bool) {
	isDecided := d.Mirrored || d.Frozen || d.Skipped != ""
	isLeftOut := d.ignored || !d.File.Mirrored || r.own.ignoresName(d.Name)
	if isDecided || isLeftOut {
		return
	}
	asInterface, asConcrete := r.wantsAsInterface(d), r.wantsAsConcrete(d, isEmbedded)
	if !asInterface && !asConcrete {
		return
	}
	shape := r.shape(d)
	switch {
	case shape.isInterface && !asInterface, shape.isOther && !asConcrete:
	case shape.isInterface && shape.isOther:
		d.Skipped = "it is an interface on some platforms only"
	case shape.isConstraint:
		d.Skipped = "it can only be a constraint"
	case shape.unresolved != "":
		r.freeze(d, shape)
	case shape.isInterface:
		d.Kind = model.Interface
		r.mirror(d, shape)
	case r.hasMethods(d, shape), r.hasCall(d, shape), isEmbedded && r.own.matchesName(d.Name):
		r.mirror(d, shape)
	}
}

// wantsAsInterface reports whether the settings ask for a type, should it turn out to be an interface.
func (r *resolver) wantsAsInterface(d *decl) bool {
	mayBeOne := d.Kind == model.Interface || isNamed(d.spec.Type)
	return mayBeOne && r.own.settings.Kinds&model.Interface != 0 && r.own.matchesName(d.Name)
}

// wantsAsConcrete reports whether the settings ask for a type, should it turn out to be no
// interface. The name pattern is left to its methods, since it may name just one of them.
func (r *resolver) wantsAsConcrete(d *decl, isEmbedded bool) bool {
	if r.own.settings.Kinds&model.Concrete == 0 || d.Kind == model.Interface || d.file.generated {
		return false
	}
	if d.isAlias() {
		// On demand, an alias is often there only to have a stub, and so is not exported.
		return r.isForeignAlias(d) && (r.isPublic(d.Name) || r.own.settings.OnDemand)
	}
	return isEmbedded || r.isPublic(d.Name)
}

// isForeignAlias reports whether a type is an alias of another package's, as in type Client = sqs.Client.
// Any other alias of a concrete type needs no stub: that type has one.
func (r *resolver) isForeignAlias(d *decl) bool {
	if !d.isAlias() || !isNamed(d.spec.Type) {
		return false
	}
	base, _ := goast.Instance(d.spec.Type)
	name := goast.IdentName(base)
	if name == "" {
		return true
	}
	isTypeParam := slices.Contains(goast.FieldNames(d.spec.TypeParams), name)
	return !isTypeParam && !d.file.hasInScope(name) && r.dotImported(d.file, name) != nil
}

// isNamed reports whether a type is of the form T or pkg.T, with or without type arguments.
func isNamed(expr ast.Expr) bool {
	return goast.WithoutStar(expr) == expr && goast.EmbeddedName(expr) != ""
}

// typeParamNames names the blank ones too, since the stub may have to pass them on.
func typeParamNames(d *decl) []string {
	names := goast.FieldNames(d.spec.TypeParams)
	for i := range names {
		if names[i] != "_" {
			continue
		}
		name := "T" + strconv.Itoa(i)
		for slices.Contains(names, name) || d.file.folder.declared[name] {
			name += "_"
		}
		names[i] = name
	}
	return names
}

// freeze leaves the stubs of a type as they are, since its methods cannot be told.
func (r *resolver) freeze(d *decl, shape *shape) {
	d.Frozen = true
	level := model.Warning
	if shape.isInterface {
		level = model.Error
	} else if !shape.isOther && !r.isPublic(d.Name) {
		level = model.Detail // most likely it would get no stub anyway
	}
	note := model.NewNote(level, "unresolved-type", d.Place(),
		"%s is not synced, and its stubs stay as they are, because %s", d.Name, shape.unresolved)
	r.note(note.Spanning(d.Name))
}

// hasCall reports whether a type is a func type whose stub should have the method Call.
func (r *resolver) hasCall(d *decl, shape *shape) bool {
	return len(shape.calls) > 0 && r.isPublic(d.Name) && r.own.matchesName(d.Name)
}

// hasMethods reports whether the stub of a type would have a method.
func (r *resolver) hasMethods(d *decl, shape *shape) bool {
	return slices.ContainsFunc(shape.members, func(m member) bool {
		return m.candidates[0].isMethod && !m.ambiguous && r.wantsMember(d, m)
	})
}

// mirror spells all that the stub of a type needs.
func (r *resolver) mirror(d *decl, shape *shape) {
	if r.isHiddenFromHome(d.Name) {
		d.Skipped = notExported
		return
	}
	params := typeParamNames(d)
	d.Skipped = r.spellTypeParams(d, params)
	if d.Skipped != "" {
		return
	}
	if r.hasCall(d, shape) {
		call := r.commonSignature(shape.calls, params)
		if call.problem == "" {
			d.Signature = call.Signature
			r.noteInheritedImports(call.Signature, nil)
		} else if !r.hasMethods(d, shape) {
			d.Skipped = call.problem
			return
		}
	}
	d.Mirrored = true
	d.Self, _ = r.spellSelf(d, params)
	d.Members = r.spellMembers(d, shape, params)
	for _, embedded := range shape.embeds {
		r.embed(d, embedded, params)
	}
}

// spellTypeParams returns why a constraint cannot be spelled, or "".
func (r *resolver) spellTypeParams(d *decl, names []string) string {
	s := r.speller(names)
	d.TypeParams = s.params(typed{in: bind(d.file, names, nil, nil)}, d.spec.TypeParams)
	for i := range d.TypeParams {
		d.TypeParams[i].Name = names[i]
	}
	return s.problem
}

// embed notes an embedded type of the same package, if it has a stub wherever the outer type exists.
func (r *resolver) embed(d *decl, embedded typed, params []string) {
	embedded = embedded.substituted()
	if embedded.expr == nil {
		return
	}
	found, _ := r.lookup(embedded, []platform.Condition{d.File.Condition})
	if len(found.variants) == 0 || found.folder != r.own {
		return
	}
	if slices.ContainsFunc(found.variants, r.isConcreteAlias) {
		return // the outer stub declares those methods itself, as for any type of another package
	}
	bringsMembers := slices.ContainsFunc(found.variants, r.hasWantedMembers)
	var embed model.Embed
	for _, inner := range found.variants {
		r.selectType(inner, bringsMembers)
		if !inner.Mirrored {
			return
		}
		embed.Variants = append(embed.Variants, inner.Decl)
	}
	s := r.speller(params)
	for _, arg := range found.args {
		embed.Args = append(embed.Args, s.spell(arg))
	}
	if s.problem == "" {
		d.Embeds = append(d.Embeds, embed)
	}
}

func (r *resolver) isConcreteAlias(d *decl) bool { return d.isAlias() && r.shape(d).isOther }

func (r *resolver) hasWantedMembers(d *decl) bool {
	return slices.ContainsFunc(r.shape(d).members, func(m member) bool { return r.wantsMember(d, m) })
}
