package layout

import (
	"cmp"
	"path/filepath"
	"slices"
	"strings"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/signature"
	"github.com/autostub/autostub/internal/stubfile"
	"github.com/autostub/autostub/sync/internal/match"
)

// signatures compares the signatures of old stubs with those of a set.
type signatures struct {
	set *Set
	pkg *model.Package
	// renamedTypes maps the old name of a source type to its new one.
	renamedTypes map[string]string
}

// listReshapes returns the stubs that get a new signature, for the tests that use them.
func (c signatures) listReshapes() []model.Reshape {
	var reshapes []model.Reshape
	for _, old := range c.set.Target.OldStubs {
		isInForce := old.Entry == nil && !old.File.Spare
		if !isInForce || old.To == nil || old.To.Signature == nil {
			continue
		}
		if len(c.renamedTypes) == 0 && isSpelledAlike(old, old.To) {
			continue
		}
		if change := c.compare(old); !change.IsEmpty() {
			reshapes = append(reshapes, model.Reshape{
				Dir: filepath.Dir(old.File.Path), Package: match.ImportPathOf(old.From, old.File),
				Owner: old.Owner, Hook: old.Hook.Name, Origin: originOf(old), Change: change,
			})
		}
	}
	return reshapes
}

func originOf(old *match.StubMatch) model.Origin {
	origin := model.Origin{ID: old.ID, Name: old.Name, File: old.File.Path}
	if s := old.To; s != nil {
		origin.Source = s.Source.Path
		if s.Member != nil && len(s.Member.Origins) > 0 {
			origin.Source = s.Member.Origins[0].File.Path
		}
	}
	return origin
}

// isSpelledAlike spares nearly every stub the parsing of its types.
func isSpelledAlike(old *match.StubMatch, s *match.Stub) bool {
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
		isBlank := param.Name == "" || param.Name == "_"
		return (isBlank || param.Name == field.Name) && sameType(field, param)
	}
	sameTypeParam := func(name string, param model.Param) bool { return name == param.Name }
	wasVariadic := len(old.Params) > 0 && strings.HasPrefix(old.Params[len(old.Params)-1].Type, "...")
	if wasVariadic != s.Signature.Variadic || !slices.EqualFunc(old.TypeParams, s.TypeParams, sameTypeParam) {
		return false
	}
	sameResult := func(field model.Field, result model.Param) bool {
		isUnnamed := field.Name == "" || result.Name == ""
		return (isUnnamed || result.Name == field.Name) && sameType(field, result)
	}
	return slices.EqualFunc(old.Params, s.Signature.Params, sameParam) && slices.EqualFunc(sourceResults(old), s.Signature.Results, sameResult)
}

// sourceResults returns an old stub's results under the names that the source gave them, or without
// names. The stub's own, r0 and r1, only tell their positions.
func sourceResults(old *match.StubMatch) []model.Field {
	_, names := stubfile.ReadHookDoc(old.Hook.Text)
	results := slices.Clone(old.Results)
	for i := range results {
		results[i].Name = ""
		if len(names) == len(results) {
			results[i].Name = names[i]
		}
	}
	return results
}

// spell returns a type's text with the qualifiers that name returns.
func spell(t *model.Type, name func(*model.Import) string) string {
	text := t.Text
	for _, q := range slices.Backward(t.Qualifiers) {
		text = text[:q.Offset] + name(q.Import) + "." + text[q.Offset:]
	}
	return text
}

// compare compares an old stub's signature with that of the stub that takes its place.
func (c signatures) compare(old *match.StubMatch) signature.Change {
	history := signature.TypeHistory{Now: c.typeNameNow, IsGone: c.typeIsGone, Existed: c.typeExisted}
	return signature.Compare(oldSignature(old), c.newSignature(old.To), history)
}

func oldSignature(old *match.StubMatch) signature.Signature {
	scope := signature.Scope{TypeParams: old.TypeParams, PackageOf: func(qualifier, _ string) string {
		if qualifier == "" {
			return match.ImportPathOf(old.From, old.File)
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
	if old.ValueType != nil {
		sig.Results = []signature.Param{{Type: signature.Parse(old.ValueType.Text, scope)}}
	}
	for _, field := range sourceResults(old) {
		sig.Results = append(sig.Results, signature.Param{Name: field.Name, Type: signature.Parse(field.Type, scope)})
	}
	return sig
}

func (c signatures) newSignature(s *match.Stub) signature.Signature {
	paths := map[string]string{"": c.pkg.Home.Path} // by qualifier
	qualify := func(imp *model.Import) string {
		name := imp.Name
		for paths[name] != "" && paths[name] != imp.Path {
			name += "_"
		}
		paths[name] = imp.Path
		return name
	}
	scope := signature.Scope{PackageOf: func(qualifier, _ string) string { return paths[qualifier] }}
	for _, param := range s.TypeParams {
		scope.TypeParams = append(scope.TypeParams, param.Name)
	}
	var sig signature.Signature
	if s.Signature == nil { // a var's type counts as its one result
		sig.Results = []signature.Param{{Type: signature.Parse(spell(s.Decl.Type, qualify), scope)}}
		return sig
	}
	for i, param := range s.Signature.Params {
		text := spell(param.Type, qualify)
		if s.Signature.Variadic && i == len(s.Signature.Params)-1 {
			text = "..." + text
		}
		sig.Params = append(sig.Params, signature.Param{Name: param.Name, Type: signature.Parse(text, scope)})
	}
	for _, result := range s.Signature.Results {
		sig.Results = append(sig.Results, signature.Param{Name: result.Name, Type: signature.Parse(spell(result.Type, qualify), scope)})
	}
	return sig
}

func (c signatures) typeNameNow(name signature.Name) signature.Name {
	if name.Package == c.pkg.Path {
		name.Name = cmp.Or(c.renamedTypes[name.Name], name.Name)
	}
	return name
}

func (c signatures) typeIsGone(name signature.Name) bool {
	if name.Package == c.pkg.Path {
		return !c.pkg.Declared[name.Name]
	}
	lacks := model.Private(c.pkg).Lacks
	return lacks != nil && lacks(name.Package, name.Name)
}

// typeExisted reports whether the old stub files show that a type is not new. One that is not the
// module's own counts as old: a type that gives way to time.Time was not renamed.
func (c signatures) typeExisted(name signature.Name) bool {
	if !strings.HasPrefix(name.Package+"/", c.modulePath()+"/") {
		return true
	}
	for _, old := range c.set.Target.OldStubs {
		if old.Entry != nil {
			continue
		}
		if match.IsType(old.Kind) && name == (signature.Name{Package: old.From.Path, Name: old.SourceName}) {
			return true
		}
		if mentions(old, name) {
			return true
		}
	}
	return false
}

func mentions(old *match.StubMatch, name signature.Name) bool {
	spelled := func(field model.Field) bool { return strings.Contains(field.Type, name.Name) }
	if !slices.ContainsFunc(old.Params, spelled) && !slices.ContainsFunc(old.Results, spelled) {
		return false
	}
	sig := oldSignature(old)
	return slices.ContainsFunc(slices.Concat(sig.Params, sig.Results), func(param signature.Param) bool {
		return slices.Contains(param.Type.Names(), name)
	})
}

func (c signatures) modulePath() string {
	return strings.TrimSuffix(c.pkg.Path, filepath.ToSlash(strings.TrimPrefix(c.pkg.Dir, c.pkg.ModuleDir)))
}
