//go:build go1.21

package stub

import (
	"fmt"
	"reflect"
	"strings"

	"github.com/autostub/autostub/internal/stub/internal/match"
	"github.com/autostub/autostub/internal/stub/internal/value"
)

// This file spells calls, rules and answers for messages.

// maxListed is how many calls one message lists.
const maxListed = 5

func lines(first string, more ...string) string {
	return strings.Join(append([]string{first}, more...), "\n")
}

func plural(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// firstFew returns indented lines for the first of n items.
func firstFew(n int, describe func(i int) string) (list []string) {
	for i := 0; i < min(n, maxListed); i++ {
		list = append(list, "  "+describe(i))
	}
	if n > maxListed {
		list = append(list, fmt.Sprintf("  and %d more", n-maxListed))
	}
	return list
}

func qualify(stub, method string) string {
	if method == "" {
		return stub
	}
	return strings.TrimPrefix(stub+"."+method, ".")
}

// label names a method. The scope may be nil.
func (sc *scope) label(m *method) string {
	if sc == nil {
		return m.name
	}
	return qualify(sc.name(), m.name)
}

func (sc *scope) describe(c *call) string { return sc.label(c.method) + "(" + c.formatArgs() + ")" }

func (sc *scope) list(calls []*call) []string {
	return firstFew(len(calls), func(i int) string { return sc.describe(calls[i]) })
}

// formatArgs shows only the type of what NoCopy forbids it to read.
func (c *call) formatArgs() string {
	if !c.unreadable {
		return value.Join(c.kept)
	}
	texts := make([]string, len(c.kept))
	for i, arg := range c.kept {
		if isUnreadable(arg) {
			texts[i] = value.TypeName(reflect.TypeOf(arg)) + "{...}"
		} else {
			texts[i] = value.Format(reflect.ValueOf(arg))
		}
	}
	return strings.Join(texts, ", ")
}

// isUnreadable reports whether printing arg could read what its owner guards.
func isUnreadable(arg any) bool {
	v := reflect.ValueOf(arg)
	return !value.IsNil(v) && !isScalar(v) && !value.IsContext(v.Type())
}

func isScalar(v reflect.Value) bool {
	return v.Kind() == reflect.Bool || v.Kind() == reflect.String || value.IsNumber(v.Type())
}

func formatResults(results []reflect.Value) string {
	return "(" + value.Join(interfaces(results)) + ")"
}

func describeAnswer(a *answer) string {
	switch {
	case a == nil:
		return "goes to the body"
	case a.rule == nil:
		return "goes to the spied value"
	case a.do.IsValid():
		return "goes to Do at " + a.site.String()
	}
	return fmt.Sprintf("returns %s from %s", formatResults(a.results), a.site)
}

// describe spells the selection. The scope may be nil.
func (sel *selection) describe(sc *scope) string {
	text := sc.label(sel.method)
	for i, cond := range sel.conditions {
		if cond.number != 0 {
			text += fmt.Sprintf(" AtCall(%d)", cond.number-1)
			continue
		}
		if cond.when.IsValid() {
			text += " When(...)"
			continue
		}
		if i > 0 {
			text += " and "
		}
		text += "(" + match.Describe(cond.patterns, ", ") + ")"
	}
	return text
}

// at spells the selection, and the place in a test that uses it.
func (sel *selection) at(sc *scope, here site) string {
	return sel.describe(sc) + " at " + here.String()
}
