package carry

import (
	"slices"
	"strings"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/signature"
)

// SameSignature reports whether an old stub has the parameter and result types of a signature.
func SameSignature(old *model.Stub, now *model.Signature) bool {
	sameType := func(field model.Field, param model.Param) bool {
		return oldType(old, strings.TrimPrefix(field.Type, "...")).Equal(newType(param.Type))
	}
	wasVariadic := len(old.Params) > 0 && strings.HasPrefix(old.Params[len(old.Params)-1].Type, "...")
	sameParams := wasVariadic == now.Variadic && slices.EqualFunc(old.Params, now.Params, sameType)
	return sameParams && slices.EqualFunc(old.Results, now.Results, sameType)
}

// oldType and newType name no package for a bare name, which is the stub file's own in both.
func oldType(old *model.Stub, text string) signature.Type {
	return signature.Parse(text, scopeOf(old.Imports()))
}

func newType(t *model.Type) signature.Type {
	var imports []*model.Import
	text := t.Text
	for _, q := range slices.Backward(t.Qualifiers) {
		text = text[:q.Offset] + q.Import.Name + "." + text[q.Offset:]
		imports = append(imports, q.Import)
	}
	return signature.Parse(text, scopeOf(imports))
}

func scopeOf(imports []*model.Import) signature.Scope {
	return signature.Scope{PackageOf: func(qualifier, _ string) string {
		if imp := model.ImportNamed(imports, qualifier); imp != nil {
			return imp.Path
		}
		return qualifier
	}}
}

// reshapes reports whether code that uses a stub may no longer fit it.
func (c Change) reshapes() bool {
	if c.New.Kind != model.Method && len(c.Old.TypeParams) != len(c.New.TypeParams) {
		return true
	}
	if c.New.Signature == nil {
		return false
	}
	diff := c.diff(c.Old)
	return !diff.Params.IsIdentity() || !diff.Results.IsIdentity()
}

// diff compares a version of the stub with what the stub is to be.
//
// A type that is spelled as before counts as the same for a person's code, even if it is another:
// redis.Client when the import has gone from v8 to v9, or User when the stub has moved to a package
// that has its own. The names in the code change their meaning in just the same way.
func (c Change) diff(old *model.Stub) signature.Change {
	diff := c.Compare(old)
	diff.Params = bySpelling(diff.Params, diff.Old.Params, diff.New.Params)
	diff.Results = bySpelling(diff.Results, diff.Old.Results, diff.New.Results)
	return diff
}

func bySpelling(pairing signature.Pairing, old, now []signature.Param) signature.Pairing {
	spelledAlike := func(a, b signature.Param) bool { return a.Type.Text == b.Type.Text }
	if pairing.Unclear && slices.EqualFunc(old, now, spelledAlike) {
		pairing = signature.Pairing{Fits: make([]signature.Fit, len(now))}
		for i := range now {
			pairing.From = append(pairing.From, i)
		}
	}
	for i, j := range pairing.From {
		if j >= 0 && spelledAlike(old[j], now[i]) {
			pairing.Fits[i] = signature.Same
		}
	}
	return pairing
}

// needsConversion reports whether a value keeps its meaning only with new code around it.
func needsConversion(fit signature.Fit) bool {
	return fit == signature.ToPointer || fit == signature.FromPointer || fit == signature.Number
}

// oldNamesOf returns the old name of each new position, which is empty for an added one.
func oldNamesOf(pairing signature.Pairing, old []model.Field) []model.Param {
	params := make([]model.Param, len(pairing.From))
	for i, j := range pairing.From {
		if j >= 0 {
			params[i].Name = old[j].Name
		}
	}
	return params
}
