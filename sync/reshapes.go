package sync

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/signature"
)

// listReshapes notes the stubs that get a new signature, for the tests that use them. It needs the
// renamed types, which listRenames finds.
func (p *planner) listReshapes() {
	for _, old := range p.olds {
		s := old.taker
		if s == nil || s.signature == nil || old.Entry != nil || old.File.Spare {
			continue
		}
		if len(p.renamedTypes) == 0 && p.isSpelledAlike(old, s) {
			continue
		}
		if change := p.signatureChange(old, s); !change.IsEmpty() {
			p.result.reshapes = append(p.result.reshapes, model.Reshape{
				Dir: filepath.Dir(old.File.Path), Package: old.from.pathOf(old.File),
				Owner: old.Owner, Hook: old.Hook.Name, Origin: originOf(old), Change: change,
			})
		}
	}
}

func originOf(old *oldStub) model.Origin {
	origin := model.Origin{ID: old.id, Name: old.Name, File: old.File.Path}
	if s := old.taker; s != nil {
		origin.Source = s.source.Path
		if s.member != nil && len(s.member.Origins) > 0 {
			origin.Source = s.member.Origins[0].File.Path
		}
	}
	return origin
}

// isSpelledAlike spares nearly every stub the parsing of its types.
func (p *planner) isSpelledAlike(old *oldStub, s *stub) bool {
	sameType := func(field model.Field, param model.Param) bool {
		text := spell(param.Type, func(imp *model.Import) string {
			known := model.ImportNamed(old.File.Imports, imp.Name)
			if known == nil || known.Path != imp.Path {
				return ""
			}
			return imp.Name
		})
		return text == strings.TrimPrefix(field.Type, "...")
	}
	sameParam := func(field model.Field, param model.Param) bool {
		return (isBlank(param.Name) || param.Name == field.Name) && sameType(field, param)
	}
	sameTypeParam := func(name string, param model.Param) bool { return name == param.Name }
	wasVariadic := len(old.Params) > 0 && strings.HasPrefix(old.Params[len(old.Params)-1].Type, "...")
	if wasVariadic != s.signature.Variadic || !slices.EqualFunc(old.TypeParams, s.typeParams, sameTypeParam) {
		return false
	}
	return slices.EqualFunc(old.Params, s.signature.Params, sameParam) && slices.EqualFunc(old.Results, s.signature.Results, sameType)
}

// spell returns a type's text with the qualifiers that name returns.
func spell(t *model.Type, name func(*model.Import) string) string {
	text := t.Text
	for _, q := range slices.Backward(t.Qualifiers) {
		text = text[:q.Offset] + name(q.Import) + "." + text[q.Offset:]
	}
	return text
}

// signatureChange compares an old stub's signature with that of the stub that takes its place.
func (p *planner) signatureChange(old *oldStub, s *stub) signature.Change {
	history := signature.TypeHistory{Now: p.typeNameNow, IsGone: p.typeIsGone, Existed: p.typeExisted}
	return signature.Compare(oldSignature(old), p.newSignature(s), history)
}

func oldSignature(old *oldStub) signature.Signature {
	scope := signature.Scope{TypeParams: old.TypeParams, PackageOf: func(qualifier, _ string) string {
		if qualifier == "" {
			return old.from.pathOf(old.File)
		}
		if imp := model.ImportNamed(old.Imports(), qualifier); imp != nil {
			return imp.Path
		}
		return qualifier
	}}
	var sig signature.Signature
	for _, field := range old.Params {
		sig.Params = append(sig.Params, signature.Param{Name: field.Name, Type: signature.Parse(field.Type, scope)})
	}
	// The names of a stub's results only tell their positions.
	for _, field := range old.Results {
		sig.Results = append(sig.Results, signature.Param{Type: signature.Parse(field.Type, scope)})
	}
	return sig
}

func (p *planner) newSignature(s *stub) signature.Signature {
	paths := map[string]string{"": p.Home.Path} // by qualifier
	qualify := func(imp *model.Import) string {
		name := imp.Name
		for paths[name] != "" && paths[name] != imp.Path {
			name += "_"
		}
		paths[name] = imp.Path
		return name
	}
	scope := signature.Scope{PackageOf: func(qualifier, _ string) string { return paths[qualifier] }}
	for _, param := range s.typeParams {
		scope.TypeParams = append(scope.TypeParams, param.Name)
	}
	var sig signature.Signature
	for i, param := range s.signature.Params {
		text := spell(param.Type, qualify)
		if s.signature.Variadic && i == len(s.signature.Params)-1 {
			text = "..." + text
		}
		sig.Params = append(sig.Params, signature.Param{Name: param.Name, Type: signature.Parse(text, scope)})
	}
	for _, result := range s.signature.Results {
		sig.Results = append(sig.Results, signature.Param{Type: signature.Parse(spell(result.Type, qualify), scope)})
	}
	return sig
}

func (p *planner) typeNameNow(name signature.Name) signature.Name {
	if name.Package == p.Path {
		name.Name = p.typeNow(name.Name)
	}
	return name
}

func (p *planner) typeIsGone(name signature.Name) bool {
	if name.Package == p.Path {
		return !p.Declared[name.Name]
	}
	return p.Lacks != nil && p.Lacks(name.Package, name.Name)
}

// typeExisted reports whether the old stub files show that a type is not new. One that is not the
// module's own counts as old: a type that gives way to time.Time was not renamed.
func (p *planner) typeExisted(name signature.Name) bool {
	if !strings.HasPrefix(name.Package+"/", p.modulePath()+"/") {
		return true
	}
	for _, old := range p.olds {
		if old.Entry != nil {
			continue
		}
		if isType(old.Kind) && name == (signature.Name{Package: old.from.Path, Name: old.key.name}) {
			return true
		}
		if mentions(old, name) {
			return true
		}
	}
	return false
}

func mentions(old *oldStub, name signature.Name) bool {
	spelled := func(field model.Field) bool { return strings.Contains(field.Type, name.Name) }
	if !slices.ContainsFunc(old.Params, spelled) && !slices.ContainsFunc(old.Results, spelled) {
		return false
	}
	sig := oldSignature(old)
	return slices.ContainsFunc(slices.Concat(sig.Params, sig.Results), func(param signature.Param) bool {
		return slices.Contains(param.Type.Names(), name)
	})
}

func (p *planner) modulePath() string {
	return strings.TrimSuffix(p.Path, filepath.ToSlash(strings.TrimPrefix(p.Dir, p.ModuleDir)))
}
