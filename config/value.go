package config

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/tailscale/hujson"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/suggest"
)

// value is a JSON value that knows where it is and whose it is, so that its errors can say so.
type value struct {
	text *text
	json hujson.Value
	key  string
}

// member is one entry of an object.
type member struct{ name, value value }

func (v value) place() model.Place { return v.text.place(v.json.StartOffset) }

func (v value) errorf(format string, args ...any) error {
	text := fmt.Sprintf(format, args...)
	if v.key != "" {
		text = v.key + ": " + text
	}
	end := v.text.place(v.json.EndOffset)
	return model.NewNote(model.Error, codeConfig, v.place(), "%s", text).Through(end.Line, end.Column)
}

// mismatch is the error for a value that is not what its key takes.
func (v value) mismatch(want string) error {
	got := "a list"
	switch json := v.json.Value.(type) {
	case hujson.Literal:
		got = clip(string(json))
	case *hujson.Object:
		got = "an object"
	}
	return v.errorf("want %s, got %s", want, got)
}

func (v value) isNull() bool   { return v.json.Value.Kind() == 'n' }
func (v value) isString() bool { return v.json.Value.Kind() == '"' }
func (v value) isObject() bool { return v.json.Value.Kind() == '{' }

func (v value) boolean() (bool, error) {
	kind := v.json.Value.Kind()
	if kind != 't' && kind != 'f' {
		return false, v.mismatch("true or false")
	}
	return kind == 't', nil
}

// integer reads a whole number from least to most.
func (v value) integer(least, most int) (int, error) {
	literal, _ := v.json.Value.(hujson.Literal)
	n, err := strconv.ParseFloat(string(literal), 64) // JSON has one kind of number, so 5.0 is 5.
	inRange := n >= float64(least) && n <= float64(most)
	if err != nil || !inRange || n != math.Trunc(n) {
		return 0, v.mismatch(fmt.Sprintf("a whole number from %d to %d", least, most))
	}
	return int(n), nil
}

func (v value) string() (string, error) {
	literal, ok := v.json.Value.(hujson.Literal)
	if !ok || !v.isString() {
		return "", v.mismatch("a string")
	}
	s := literal.String()
	// "src\new" and "\bFoo" are valid JSON, but never what their writer meant.
	if i := strings.IndexFunc(s, unicode.IsControl); i >= 0 {
		return "", v.errorf(`%s holds the control character %q; a backslash is written \\, and paths can use /`,
			clip(string(literal)), []rune(s[i:])[0])
	}
	return s, nil
}

// stringOrSwitch reads a key that false turns off, which yields "", and true leaves at its default.
func (v value) stringOrSwitch(standard string) (string, error) {
	if v.isString() {
		s, err := v.string()
		if err == nil && s == "" {
			err = v.errorf("cannot be empty; write false to do without")
		}
		return s, err
	}
	on, err := v.boolean()
	if err != nil {
		return "", v.mismatch("a string or false")
	}
	if on {
		return standard, nil
	}
	return "", nil
}

func (v value) list() ([]value, error) {
	array, ok := v.json.Value.(*hujson.Array)
	if !ok {
		return nil, v.mismatch("a list in [ ]")
	}
	items := make([]value, len(array.Elements))
	for i, element := range array.Elements {
		items[i] = value{v.text, element, v.key}
	}
	return items, nil
}

// members calls visit for each entry of an object, in order. Names are first put in their
// canonical form, and one that is then given twice is an error: either could be the one meant.
func (v value) members(canonical func(name value) (string, error), visit func(name string, m member) error) error {
	object, ok := v.json.Value.(*hujson.Object)
	if !ok {
		return v.mismatch("an object in { }")
	}
	seen := map[string]value{}
	for _, entry := range object.Members {
		m := member{name: value{v.text, entry.Name, v.key}}
		name, err := canonical(m.name)
		if err != nil {
			return err
		}
		if first, ok := seen[name]; ok {
			return m.name.errorf("duplicate key %q, first given on line %d", name, first.place().Line)
		}
		seen[name] = m.name
		m.value = value{v.text, entry.Value, name}
		if m.value.isNull() {
			continue
		}
		if err := visit(name, m); err != nil {
			return err
		}
	}
	return nil
}

// oneOf makes a reader of words, which gives each the spelling that it has in known.
func oneOf(what string, known []string) func(value) (string, error) {
	return func(v value) (string, error) {
		word, err := v.string()
		if err != nil {
			return "", v.mismatch("one of " + quoteAll(known))
		}
		for _, name := range known {
			if strings.EqualFold(name, strings.TrimSpace(word)) {
				return name, nil
			}
		}
		if near := suggest.Nearest(word, known); near != "" {
			return "", v.errorf("unknown %s %q; did you mean %q?", what, word, near)
		}
		return "", v.errorf("unknown %s %q; the %ss are %s", what, clip(word), what, quoteAll(known))
	}
}

// choose reads a word, and returns what it stands for.
func choose[T any](v value, choices map[string]T) (T, error) {
	word, err := oneOf("value", names(choices))(v)
	return choices[word], err
}

func names[T any](table map[string]T) []string { return slices.Sorted(maps.Keys(table)) }

func quoteAll(words []string) string { return `"` + strings.Join(words, `", "`) + `"` }
