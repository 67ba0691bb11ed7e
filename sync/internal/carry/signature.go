package carry

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/autostub/autostub/internal/model"
)

var (
	layoutInType = regexp.MustCompile(`[\pL_][\pL\pN_]*\.([\pL_])|[\s;,]+`)
	identifier   = regexp.MustCompile(`[\pL_][\pL\pN_]*`)
)

// SameSignature reports whether an old stub has the parameter and result types of a signature.
func SameSignature(old *model.Stub, signature *model.Signature) bool {
	return Renames{}.fits(Change{Old: old, New: Stub{Signature: signature}})
}

// Reshapes reports whether code that uses a stub may no longer fit it.
func (r Renames) Reshapes(change Change) bool {
	if change.New.Kind != model.Method && len(change.Old.TypeParams) != len(change.New.TypeParams) {
		return true
	}
	return change.New.Signature != nil && !r.fits(change)
}

func (r Renames) fits(change Change) bool {
	signature := change.New.Signature
	sameParams := slices.Equal(r.keysAfter(change, change.Old.Params), newKeys(signature.Params, signature.Variadic))
	return sameParams && slices.Equal(r.keysAfter(change, change.Old.Results), newKeys(signature.Results, false))
}

// typeKey makes types comparable whatever their layout and the names of their packages.
func typeKey(text string) string {
	return strings.ReplaceAll(layoutInType.ReplaceAllString(text, "$1"), "interface{}", "any")
}

func newKeys(params []model.Param, variadic bool) []string {
	keys := make([]string, len(params))
	for i, param := range params {
		keys[i] = typeKey(param.Type.Text)
	}
	if variadic {
		keys[len(keys)-1] = "..." + keys[len(keys)-1]
	}
	return keys
}

// keysAfter returns the keys that an old stub's types have after the renames of types and type parameters.
func (r Renames) keysAfter(change Change, fields []model.Field) []string {
	keys := make([]string, len(fields))
	for i, field := range fields {
		keys[i] = r.keyAfter(change, field.Type)
	}
	return keys
}

func (r Renames) keyAfter(change Change, typ string) string {
	oldParams, newParams := change.Old.TypeParams, change.New.TypeParams
	return typeKey(identifier.ReplaceAllStringFunc(typ, func(name string) string {
		if i := slices.Index(oldParams, name); i >= 0 && len(oldParams) == len(newParams) {
			return newParams[i].Name
		}
		return cmp.Or(r.Types[name], name)
	}))
}

// pairing holds, for each new parameter or result, the index of the old one, or -1.
type pairing []int

func unpaired(n int) pairing { return slices.Repeat(pairing{-1}, n) }

// byName pairs equal names, and then those that autostub had given an underscore. It passes over
// the names that autostub made up, which only tell a position.
func (pairs pairing) byName(old []model.Field, params []model.Param) {
	pairs.byNameAs(old, params, func(name string) string { return name })
	pairs.byNameAs(old, params, func(name string) string { return strings.TrimRight(name, "_") })
}

func (pairs pairing) byNameAs(old []model.Field, params []model.Param, plain func(string) string) {
	for i, param := range params {
		if pairs[i] >= 0 || isBlank(param.Name) {
			continue
		}
		j := slices.IndexFunc(old, func(f model.Field) bool { return plain(f.Name) == param.Name })
		if j >= 0 && !slices.Contains(pairs, j) {
			pairs[i] = j
		}
	}
}

// byType pairs, in order, the rest of each type of which both lists have equally many left.
func (pairs pairing) byType(old, now []string) {
	for _, key := range now {
		var olds, news []int
		for j := range old {
			if old[j] == key && !slices.Contains(pairs, j) {
				olds = append(olds, j)
			}
		}
		for i := range now {
			if now[i] == key && pairs[i] < 0 {
				news = append(news, i)
			}
		}
		if len(olds) != len(news) {
			continue
		}
		for k, i := range news {
			pairs[i] = olds[k]
		}
	}
}

// byPosition pairs what stands at one position, if the old type has a name that is no more. Such a
// type was most likely renamed, though it has no marker to say so.
func (pairs pairing) byPosition(old []model.Field, isGone func(typ string) bool) {
	if len(old) != len(pairs) {
		return
	}
	for i := range pairs {
		if pairs[i] < 0 && !slices.Contains(pairs, i) && isGone(old[i].Type) {
			pairs[i] = i
		}
	}
}

// unchanged reports whether there are n of both, each in its old place.
func (pairs pairing) unchanged(n int) bool {
	for i, j := range pairs {
		if i != j {
			return false
		}
	}
	return len(pairs) == n
}

// names returns the old name of each new part, which is empty for an added one.
func (pairs pairing) names(old []model.Field) []model.Param {
	params := make([]model.Param, len(pairs))
	for i, j := range pairs {
		if j >= 0 {
			params[i].Name = old[j].Name
		}
	}
	return params
}
