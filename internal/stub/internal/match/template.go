//go:build go1.21

package match

import (
	"fmt"
	"reflect"
	"slices"

	"github.com/autostub/autostub/internal/stub/internal/value"
)

// A template is a []any or a map[string]any of values and matchers, which stands
// for a list or a map of another type.

func isTemplate(want any) bool {
	switch want.(type) {
	case []any, map[string]any:
		return true
	}
	return false
}

// isTemplateFor reports whether p stands for a value of the other type t.
func (p *Pattern) isTemplateFor(t reflect.Type) bool {
	if p.tooDeep {
		return false
	}
	switch p.want.(type) {
	case []any:
		isList := value.IsList(t) || IsIterator(t)
		return isList && t != value.TypeOf[[]any]()
	case map[string]any:
		hasStringKeys := t.Kind() == reflect.Map && t.Key().Kind() == reflect.String
		return hasStringKeys && !value.TypeOf[map[string]any]().AssignableTo(t)
	}
	return false
}

// appliesAsTemplate is isTemplateFor for the value in got. In an interface the
// type of a map is part of its value, so a map without matchers stands for itself.
func (p *Pattern) appliesAsTemplate(got reflect.Value) bool {
	held := value.Concrete(got)
	if !held.IsValid() || !p.isTemplateFor(held.Type()) {
		return false
	}
	if got.Kind() != reflect.Interface || held.Kind() != reflect.Map {
		return true
	}
	var survey templateSurvey
	survey.visit(p.want, 0)
	return survey.hasMatcher
}

// templateSurvey looks through a template and those inside it.
type templateSurvey struct {
	hasMatcher bool
	tooDeep    bool
	done       map[value.Reference]bool
}

// maxTemplateDepth is passed only by a template that contains itself, or by data.
const maxTemplateDepth = 1000

func (s *templateSurvey) visit(want any, depth int) {
	if !isTemplate(want) {
		s.hasMatcher = s.hasMatcher || IsMatcher(reflect.ValueOf(want))
		return
	}
	ref := value.ReferenceTo(reflect.ValueOf(want))
	s.tooDeep = s.tooDeep || depth > maxTemplateDepth
	if s.tooDeep || s.done[ref] {
		return
	}
	switch want := want.(type) {
	case []any:
		for _, element := range want {
			s.visit(element, depth+1)
		}
	case map[string]any:
		for _, entry := range want {
			s.visit(entry, depth+1)
		}
	}
	if depth == 0 {
		return
	}
	if s.done == nil {
		s.done = map[value.Reference]bool{}
	}
	s.done[ref] = true
}

func sortedKeys(m map[string]any) []string {
	keys := make([]string, 0, len(m))
	for key := range m {
		keys = append(keys, key)
	}
	slices.Sort(keys)
	return keys
}

// templatePart is [For] on a part of a template, which has been copied and surveyed.
func templatePart(want any) *Pattern {
	if p := matcherPattern(want); p != nil {
		return p
	}
	return &Pattern{Mode: plainValue, want: want}
}

func templateFits(template any, t reflect.Type) error {
	if entries, ok := template.(map[string]any); ok {
		for _, key := range sortedKeys(entries) {
			if err := templatePart(entries[key]).Check(t.Elem()); err != nil {
				return fmt.Errorf("[%q]: %w", key, err)
			}
		}
		return nil
	}
	elements, _ := template.([]any)
	if t.Kind() == reflect.Array && t.Len() != len(elements) {
		return Misfit(fmt.Sprintf("a list of length %d", len(elements)), t)
	}
	elementType, _ := ElementType(t)
	for _, element := range elements {
		if err := templatePart(element).Check(elementType); err != nil {
			return err
		}
	}
	return nil
}

func (r *Run) matchTemplate(template any, got reflect.Value) bool {
	want := reflect.ValueOf(template)
	matchPart := func(got, want reflect.Value) bool { return r.Match(templatePart(want.Interface()), got) }
	if got.Kind() == reflect.Map {
		return r.entries(got, withKeysOf(got.Type(), want), matchPart)
	}
	list, ok := r.Elements(got)
	if !ok {
		return false
	}
	if list.Len() != want.Len() {
		return r.differentLengths(list, want, matchPart, matchPart)
	}
	return r.All(list.Len(), func(i int) bool {
		return r.AtIndex(i, func() bool { return matchPart(list.Index(i), want.Index(i)) })
	})
}

// withKeysOf converts the keys of the map want to those of the map type t.
func withKeysOf(t reflect.Type, want reflect.Value) reflect.Value {
	if t.Key() == want.Type().Key() {
		return want
	}
	converted := reflect.MakeMap(reflect.MapOf(t.Key(), want.Type().Elem()))
	for entry := want.MapRange(); entry.Next(); {
		converted.SetMapIndex(entry.Key().Convert(t.Key()), entry.Value())
	}
	return converted
}
