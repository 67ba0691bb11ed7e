//go:build go1.21

package match

import (
	"errors"
	"fmt"
	"reflect"
	"strings"

	"github.com/autostub/autostub/internal/stub/internal/value"
)

// Fields matches the named fields of a struct, or the named keys of a map.
type Fields map[string]any

// Match implements Matcher.
func (f Fields) Match(got any) error { return f.pattern().Match(got) }

// String implements Matcher.
func (f Fields) String() string {
	if containsItself(f) {
		return "{<cycle>}"
	}
	return value.Format(reflect.ValueOf(map[string]any(f)))
}

// member is one name of a [Fields], with what is wanted of it.
type member struct {
	name    string
	pattern *Pattern
	// asPath reads "URL.Path": want as "URL": Fields{"Path": want}. It is nil
	// for a name without a dot.
	asPath *member
}

func newMember(name string, p *Pattern) member {
	m := member{name: name, pattern: p}
	if first, rest, isPath := strings.Cut(name, "."); isPath {
		m.asPath = &member{name: first, pattern: Fields{rest: p}.pattern()}
	}
	return m
}

func (f Fields) pattern() *Pattern { return f.patternOf(newMember) }

// Object is the pattern of [Fields] whose names are never paths.
func Object(f Fields) *Pattern {
	return f.patternOf(func(name string, p *Pattern) member { return member{name: name, pattern: p} })
}

func (f Fields) patternOf(makeMember func(string, *Pattern) member) *Pattern {
	if containsItself(f) {
		return &Pattern{Describe: f.String, Broken: errors.New("is.Fields contains itself")}
	}
	var members []member
	for _, name := range sortedKeys(f) {
		members = append(members, makeMember(name, For(f[name])))
	}
	return membersPattern(members, f.String)
}

func membersPattern(members []member, describe func() string) *Pattern {
	p := &Pattern{
		Describe: describe,
		Fits:     func(t reflect.Type) error { return membersFit(members, t) },
		Test: func(r *Run, got reflect.Value) bool {
			owner := value.FollowPointers(got, hasMembers)
			if !owner.IsValid() {
				return false
			}
			return r.All(len(members), func(i int) bool { return r.matchMember(owner, &members[i]) })
		},
	}
	for _, m := range members {
		if p.Broken == nil {
			p.Broken = m.pattern.Broken
		}
	}
	return p
}

func hasMembers(t reflect.Type) bool {
	if t.Kind() == reflect.Map {
		return value.TypeOf[string]().ConvertibleTo(t.Key())
	}
	return t.Kind() == reflect.Struct
}

func membersFit(members []member, t reflect.Type) error {
	owner, ok := value.FindBehindPointers(t, hasMembers)
	if !ok {
		return Misfit("is.Fields", value.Pointee(t))
	}
	for i := range members {
		if err := members[i].fits(owner); err != nil {
			return err
		}
	}
	return nil
}

func (m *member) fits(owner reflect.Type) error {
	if owner.Kind() == reflect.Map {
		// A key may have a dot in it, so either reading will do.
		if m.asPath != nil && m.asPath.fits(owner) == nil {
			return nil
		}
		return m.fitsContent(owner.Elem())
	}
	if m.asPath != nil {
		return m.asPath.fits(owner)
	}
	if field, ok := owner.FieldByName(m.name); ok {
		return m.fitsContent(field.Type)
	}
	if getter, ok := protoGetter(owner, m.name); ok {
		return m.fitsContent(getter.Type.Out(0))
	}
	return fmt.Errorf("%s has no field %s", value.TypeName(owner), m.name)
}

// fitsContent lets "a" stand for a *string, as the types of many an SDK need.
func (m *member) fitsContent(t reflect.Type) error {
	if _, ok := value.FindBehindPointers(t, m.accepts); ok {
		return nil
	}
	return fmt.Errorf("%s: %w", m.name, m.pattern.Check(t))
}

func (m *member) accepts(t reflect.Type) bool { return m.pattern.Check(t) == nil }

// protoGetter finds the method that reads a field of a protobuf message. An
// opaque message has nothing else, nor has a member of a oneof.
func protoGetter(t reflect.Type, name string) (getter reflect.Method, ok bool) {
	if !value.TraitsOf(t).Proto {
		return getter, false
	}
	getter, ok = reflect.PointerTo(t).MethodByName("Get" + name)
	return getter, ok && isFunc(getter.Type, 1, 1)
}

func (r *Run) matchMember(owner reflect.Value, m *member) bool {
	if owner.Kind() == reflect.Map {
		return r.matchKey(owner, m)
	}
	if m.asPath != nil {
		return r.matchMember(owner, m.asPath)
	}
	return r.AtField(m.name, func() bool {
		content := memberOf(owner, m.name)
		if !content.IsValid() {
			return r.Fail(func() string { return "behind a nil embedded pointer, want " + m.pattern.String() })
		}
		return r.matchContent(m, content)
	})
}

// memberOf returns the invalid Value for a field behind a nil embedded pointer.
func memberOf(owner reflect.Value, name string) reflect.Value {
	field, ok := owner.Type().FieldByName(name)
	if !ok {
		getter, _ := protoGetter(owner.Type(), name)
		return getter.Func.Call([]reflect.Value{value.Addressable(owner).Addr()})[0]
	}
	for _, i := range field.Index {
		owner = reflect.Indirect(owner)
		if !owner.IsValid() {
			break
		}
		owner = value.Field(owner, i)
	}
	return owner
}

func (r *Run) matchKey(owner reflect.Value, m *member) bool {
	keyOf := func(m *member) reflect.Value { return reflect.ValueOf(m.name).Convert(owner.Type().Key()) }
	content := owner.MapIndex(keyOf(m))
	if !content.IsValid() && m.asPath != nil {
		hasFirstStep := owner.MapIndex(keyOf(m.asPath)).IsValid()
		if hasFirstStep && m.asPath.fits(owner.Type()) == nil {
			return r.matchKey(owner, m.asPath)
		}
	}
	return r.AtKey(keyOf(m), func() bool {
		if !content.IsValid() {
			return r.Fail(func() string { return "missing, want " + m.pattern.String() })
		}
		return r.matchContent(m, content)
	})
}

func (r *Run) matchContent(m *member, content reflect.Value) bool {
	if content.Kind() == reflect.Pointer {
		content = value.FollowPointers(content, m.accepts)
	}
	return r.Match(m.pattern, content)
}
