package parse

import (
	"cmp"
	"go/ast"
	"slices"
	"strconv"
	"strings"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/workspace/goast"
	"github.com/autostub/autostub/internal/workspace/platform"
)

// typeSelector decides which types and methods of a package get a stub.
type typeSelector struct {
	*resolver
	shapes map[*decl]*shape
}

// consider mirrors a type if the settings ask for it. A type that a mirrored one embeds need not
// be exported or have methods.
func (t *typeSelector) consider(d *decl, embedded bool) {
	if d.Mirrored || d.Frozen || d.Skipped != "" || d.ignored || !d.File.Mirrored || t.own.ignoresName(d.Name) {
		return
	}
	kinds := t.own.settings.Kinds
	asInterface := kinds&model.Interface != 0 && t.own.matchesName(d.Name) && (d.Kind == model.Interface || isNamed(d.spec.Type))
	asConcrete := kinds&model.Concrete != 0 && d.Kind != model.Interface && !d.file.generated && !d.spec.Assign.IsValid() &&
		(embedded || t.isPublic(d.Name))
	if !asInterface && !asConcrete {
		return
	}
	shape := t.shape(d)
	switch {
	case shape.isInterface && !asInterface, shape.isOther && !asConcrete:
	case shape.isInterface && shape.isOther:
		d.Skipped = "it is an interface on some platforms only"
	case shape.isConstraint:
		d.Skipped = "it can only be a constraint"
	case shape.unresolved != "":
		t.freeze(d, shape)
	case shape.isInterface:
		d.Kind = model.Interface
		t.mirror(d, shape)
	case t.hasMethods(d, shape) || t.own.matchesName(d.Name) && (embedded || t.hasCall(d, shape)):
		t.mirror(d, shape)
	}
}

func isNamed(expr ast.Expr) bool {
	return goast.WithoutStar(expr) == expr && goast.EmbeddedName(expr) != ""
}

func (t *typeSelector) shape(d *decl) *shape {
	if t.shapes[d] == nil {
		t.shapes[d] = t.shapeOf(d, typeParamNames(d))
	}
	return t.shapes[d]
}

// typeParamNames names the blank ones too, since the stub may have to pass them on.
func typeParamNames(d *decl) []string {
	names := goast.FieldNames(d.spec.TypeParams)
	for i, name := range names {
		if name != "_" {
			continue
		}
		for name = "T" + strconv.Itoa(i); slices.Contains(names, name) || d.file.folder.declared[name]; {
			name += "_"
		}
		names[i] = name
	}
	return names
}

func (t *typeSelector) freeze(d *decl, shape *shape) {
	d.Frozen = true
	level := model.Warning
	if shape.isInterface {
		level = model.Error
	} else if !shape.isOther && !t.isPublic(d.Name) {
		level = model.Detail // most likely it would get no stub anyway
	}
	t.pkg.Notes = append(t.pkg.Notes, model.Notef(level, d.Place(), "%s is not synced, and its stubs stay as they are, because %s", d.Name, shape.unresolved))
}

func (t *typeSelector) hasCall(d *decl, shape *shape) bool {
	return len(shape.calls) > 0 && t.isPublic(d.Name)
}

func (t *typeSelector) hasMethods(d *decl, shape *shape) bool {
	return slices.ContainsFunc(shape.names, func(name string) bool {
		candidates := shape.members[name]
		return candidates[0].isMethod && !ambiguous(candidates) && t.wants(d, name, candidates)
	})
}

// wants reports whether the stub of a type should have one of its members.
func (t *typeSelector) wants(d *decl, name string, candidates []candidate) bool {
	first := candidates[0]
	switch {
	case d.Kind == model.Interface:
		return true
	case !first.isMethod:
		return !first.embedded && ast.IsExported(name)
	case !t.isPublic(name) || !t.own.selectsMethod(d.Name, name):
		return false
	}
	return slices.ContainsFunc(candidates, func(c candidate) bool {
		return c.method == nil || !c.method.ignored && (c.depth > 0 || c.method.File.Mirrored)
	})
}

func (t *typeSelector) mirror(d *decl, shape *shape) {
	if t.apart() && !ast.IsExported(d.Name) {
		d.Skipped = "it is not exported, and the stubs are in another package"
		return
	}
	names := typeParamNames(d)
	s := t.speller(names)
	d.TypeParams = s.params(typed{in: bind(d.file, names, nil, nil)}, d.spec.TypeParams)
	for i := range d.TypeParams {
		d.TypeParams[i].Name = names[i]
	}
	if d.Skipped = s.problem; d.Skipped != "" {
		return
	}
	if t.hasCall(d, shape) && t.own.matchesName(d.Name) {
		if call := t.commonSignature(shape.calls, names); call.problem == "" {
			d.Signature = call.Signature
		} else if !t.hasMethods(d, shape) {
			d.Skipped = call.problem
			return
		}
	}
	d.Mirrored = true
	d.Self, _ = t.spellSelf(d, names)
	for _, name := range shape.names {
		if candidates := shape.members[name]; !ambiguous(candidates) && (d.Kind == model.Interface || t.isPublic(name)) {
			d.Members = append(d.Members, t.member(d, shape, name, names))
		}
	}
	for _, embedded := range shape.embeds {
		t.embed(d, embedded, names)
	}
}

func (t *typeSelector) member(d *decl, shape *shape, name string, hidden []string) *model.Member {
	candidates := shape.members[name]
	first := candidates[0]
	m := &model.Member{Name: name, Wanted: t.wants(d, name, candidates), IsMethod: first.isMethod}
	for _, c := range candidates {
		if c.method != nil && !slices.Contains(m.Origins, c.method.Decl) {
			m.Origins = append(m.Origins, c.method.Decl)
		}
	}
	m.Own = first.depth == 0 && (!first.isMethod || first.method != nil && (first.method.Interface == nil || first.method.Interface == d.Decl))
	switch {
	case !m.Wanted:
	case !first.isMethod:
		t.spellField(m, candidates, hidden)
	case strings.Contains(name, ".") || t.apart() && !ast.IsExported(name):
		m.Problem = "it is an unexported method of another package"
	default:
		spelled := t.commonSignature(candidates, hidden)
		m.Signature, m.Problem = spelled.Signature, spelled.problem
		if d.Kind != model.Interface && m.Problem == "" && breaksConvention(name, m.Signature, shape.members["Error"] != nil) {
			m.Problem = unconventional
		}
	}
	if m.Own && d.Kind == model.Interface {
		method := first.method
		method.Signature, method.Skipped, method.Mirrored = m.Signature, m.Problem, m.Problem == ""
		method.TypeParams = d.TypeParams
	}
	return m
}

const (
	unconventional = "go vet objects to a method of this name with this signature"
	notEverywhere  = "it differs from platform to platform"
)

// commonSignature spells the one signature that serves all the platforms of a method, if there is one.
func (r *resolver) commonSignature(candidates []candidate, hidden []string) spelledSignature {
	spelled := r.methodSignature(candidates[0], hidden)
	if spelled.problem != "" || r.everywhere(candidates[:1]) {
		return spelled
	}
	differs := slices.ContainsFunc(candidates[1:], func(c candidate) bool {
		if !c.isMethod {
			return true
		}
		other := r.methodSignature(c, hidden)
		return other.problem != "" || !sameSignature(other.Signature, spelled.Signature)
	})
	// A method too many does no harm where its types exist.
	if differs || !spelled.portable && !r.everywhere(candidates) {
		spelled.problem = notEverywhere
	}
	return spelled
}

func sameSignature(a, b *model.Signature) bool {
	return a.Variadic == b.Variadic && sameTypes(a.Params, b.Params) && sameTypes(a.Results, b.Results)
}

func (t *typeSelector) spellField(m *model.Member, candidates []candidate, hidden []string) {
	s := t.speller(hidden)
	m.Type = s.spell(candidates[0].typ)
	differs := slices.ContainsFunc(candidates[1:], func(c candidate) bool { return !sameType(s.spell(c.typ), m.Type) })
	if m.Problem = s.problem; differs || !s.portable && !t.everywhere(candidates) {
		m.Problem = cmp.Or(m.Problem, notEverywhere)
	}
}

func sameTypes(a, b []model.Param) bool {
	return slices.EqualFunc(a, b, func(p, q model.Param) bool { return sameType(p.Type, q.Type) })
}

func sameType(a, b *model.Type) bool {
	return a.Text == b.Text && slices.EqualFunc(a.Qualifiers, b.Qualifiers, func(p, q model.Qualifier) bool {
		return p.Offset == q.Offset && p.Import.Path == q.Import.Path
	})
}

// embed notes a type of the same package, if it has a stub wherever the outer type exists.
func (t *typeSelector) embed(d *decl, embedded typed, hidden []string) {
	if embedded = embedded.substituted(); embedded.expr == nil {
		return
	}
	found, _ := t.lookup(embedded, []platform.Condition{d.File.Condition})
	if len(found.variants) == 0 || found.variants[0].file.folder != t.own {
		return
	}
	worthIt := slices.ContainsFunc(found.variants, func(inner *decl) bool {
		shape := t.shape(inner)
		return slices.ContainsFunc(shape.names, func(name string) bool { return t.wants(inner, name, shape.members[name]) })
	})
	var embed model.Embed
	for _, inner := range found.variants {
		if t.consider(inner, worthIt); !inner.Mirrored {
			return
		}
		embed.Variants = append(embed.Variants, inner.Decl)
	}
	s := t.speller(hidden)
	for _, arg := range found.args {
		embed.Args = append(embed.Args, s.spell(arg))
	}
	if s.problem == "" {
		d.Embeds = append(d.Embeds, embed)
	}
}

// selectMethod mirrors a method in its own file, if its type has a stub wherever that file is built.
func (t *typeSelector) selectMethod(d *decl) {
	if !t.isPublic(d.Name) || !t.own.selectsMethod(d.Owner, d.Name) {
		return
	}
	owners := visibleFrom(d.file, t.own.types[d.Owner], []platform.Condition{d.File.Condition})
	for _, owner := range owners {
		d.Owners = append(d.Owners, owner.Decl)
	}
	hasStub := func(owner *decl) bool { return owner.Mirrored && owner.Kind == model.Concrete }
	switch {
	case !slices.ContainsFunc(owners, hasStub):
		return
	case slices.ContainsFunc(owners, func(owner *decl) bool { return !hasStub(owner) }):
		d.Skipped = "its type has no stub on some platforms"
		return
	case t.apart() && !ast.IsExported(d.Name):
		d.Skipped = "it is not exported, and the stubs are in another package"
		return
	}
	for _, name := range d.receiver {
		d.TypeParams = append(d.TypeParams, model.Param{Name: name})
	}
	spelled := t.methodSignature(candidate{method: d, typ: typed{expr: d.function, in: bind(d.file, d.receiver, nil, nil)}}, d.receiver)
	d.Signature, d.Skipped = spelled.Signature, spelled.problem
	if d.Skipped == "" && breaksConvention(d.Name, d.Signature, t.shape(owners[0]).members["Error"] != nil) {
		d.Skipped = unconventional
	}
	d.Mirrored = d.Skipped == ""
}
