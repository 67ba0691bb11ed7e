package sync

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/autostub/autostub/internal/model"
)

var (
	layoutInType = regexp.MustCompile(`[\pL_][\pL\pN_]*\.([\pL_])|[\s;,]+`)
	wordInType   = regexp.MustCompile(`[\pL_][\pL\pN_]*`)
)

// typeKey makes types comparable whatever their layout and the names of their packages.
func typeKey(text string) string {
	return strings.ReplaceAll(layoutInType.ReplaceAllString(text, "$1"), "interface{}", "any")
}

func oldKeys(fields []model.Field) []string {
	keys := make([]string, len(fields))
	for i, field := range fields {
		keys[i] = typeKey(field.Type)
	}
	return keys
}

func newKeys(params []model.Param, variadic bool) []string {
	keys := make([]string, len(params))
	for i, param := range params {
		if keys[i] = typeKey(param.Type.Text); variadic && i == len(params)-1 {
			keys[i] = "..." + keys[i]
		}
	}
	return keys
}

// keysNow gives the keys that an old stub's types have after the renames of types and type parameters.
func (p *planner) keysNow(old *oldStub, fields []model.Field) []string {
	keys := make([]string, len(fields))
	for i, field := range fields {
		keys[i] = typeKey(wordInType.ReplaceAllStringFunc(field.Type, func(word string) string {
			if j := slices.Index(old.TypeParams, word); j >= 0 && len(old.TypeParams) == len(old.taker.typeParams) {
				return old.taker.typeParams[j].Name
			}
			return p.typeNow(word)
		}))
	}
	return keys
}

// reshaped reports whether code that uses a stub may no longer fit it.
func (p *planner) reshaped(old *oldStub) bool {
	now := old.taker
	if now.kind != model.Method && len(old.TypeParams) != len(now.typeParams) {
		return true
	}
	return now.signature != nil && (!slices.Equal(p.keysNow(old, old.Params), newKeys(now.signature.Params, now.signature.Variadic)) ||
		!slices.Equal(p.keysNow(old, old.Results), newKeys(now.signature.Results, false)))
}

// pairing gives, for each new parameter or result, the index of the old one, or -1.
type pairing []int

func unpaired(n int) pairing { return slices.Repeat(pairing{-1}, n) }

// byName passes over the names that autostub made up, which only tell a position.
func (pairs pairing) byName(old []model.Field, params []model.Param) {
	for _, exact := range []bool{true, false} {
		for i, param := range params {
			j := slices.IndexFunc(old, func(f model.Field) bool {
				return f.Name == param.Name || !exact && strings.TrimRight(f.Name, "_") == param.Name
			})
			if pairs[i] < 0 && j >= 0 && !isBlank(param.Name) && !slices.Contains(pairs, j) {
				pairs[i] = j
			}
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
		for k := 0; len(olds) == len(news) && k < len(news); k++ {
			pairs[news[k]] = olds[k]
		}
	}
}

// byPlace pairs what stands at one position, if the old type has a name that is no more. Such a
// type was most likely renamed, though it has no marker to say so.
func (pairs pairing) byPlace(old []model.Field, isGone func(typ string) bool) {
	for i := 0; len(old) == len(pairs) && i < len(pairs); i++ {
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

func isBlank(name string) bool { return name == "" || name == "_" }

// header holds the names that a stub's signature binds.
type header struct {
	receiver                    string
	typeParams, params, results []model.Param
}

// nameHeader names all that a signature binds. The source's names choose first, and clashes
// reports whether a name would change the meaning of the body.
func nameHeader(s *stub, clashes func(name, oldName string) bool, oldNames header) header {
	h := header{typeParams: slices.Clone(s.typeParams), params: slices.Clone(s.signature.Params), results: slices.Clone(s.signature.Results)}
	taken := make([]string, 0, len(h.typeParams)+len(h.params)+len(h.results)+2)
	if s.kind == model.Func {
		taken = append(taken, s.name) // the prologue names the func
	}
	for _, param := range h.typeParams {
		taken = append(taken, param.Name)
	}
	choose := func(name string, olds []model.Param, i int) string {
		oldName := ""
		if i < len(olds) {
			oldName = olds[i].Name
		}
		for slices.Contains(taken, name) || clashes != nil && clashes(name, oldName) {
			name += "_"
		}
		taken = append(taken, name)
		return name
	}
	for i, param := range h.params {
		if !isBlank(param.Name) {
			h.params[i].Name = choose(param.Name, oldNames.params, i)
		}
	}
	for i, param := range h.params {
		if isBlank(param.Name) {
			h.params[i].Name = choose("p"+strconv.Itoa(i), oldNames.params, i)
		}
	}
	for i, param := range h.typeParams {
		if isBlank(param.Name) {
			h.typeParams[i].Name = choose("T"+strconv.Itoa(i), nil, 0)
		}
	}
	for i := range h.results {
		h.results[i].Name = choose("r"+strconv.Itoa(i), oldNames.results, i)
	}
	if s.kind == model.Method {
		h.receiver = choose("s", []model.Param{{Name: oldNames.receiver}}, 0)
	}
	return h
}
