//go:build go1.21

package is

import (
	"fmt"
	"reflect"
	"regexp"
	"strings"

	"github.com/autostub/autostub/internal/stub/internal/match"
	"github.com/autostub/autostub/internal/stub/internal/value"
)

// HasPrefix matches a string, []byte or error whose text starts with prefix, or a
// pointer to one.
func HasPrefix(prefix string) Matcher {
	return textual("HasPrefix", "text starting with ", prefix, strings.HasPrefix)
}

// HasSuffix is like [HasPrefix], for the end of the text.
func HasSuffix(suffix string) Matcher {
	return textual("HasSuffix", "text ending with ", suffix, strings.HasSuffix)
}

// Regexp matches a string, []byte or error in whose text expr is found, or a
// pointer to one.
func Regexp(expr string) Matcher {
	compiled, err := regexp.Compile(expr)
	p := textual("Regexp", "", expr, func(text, _ string) bool { return compiled.MatchString(text) })
	p.Describe = func() string { return "text matching /" + expr + "/" }
	if err != nil {
		p.Broken = fmt.Errorf("is.Regexp: %w", err)
	}
	return p
}

func textual(name, words, part string, accept func(text, part string) bool) *match.Pattern {
	return &match.Pattern{
		Describe: func() string { return words + value.Format(reflect.ValueOf(part)) },
		Fits:     func(t reflect.Type) error { return require(leadsToText(t), name, t) },
		Test: func(_ *match.Run, got reflect.Value) bool {
			got = value.Concrete(value.FollowPointers(got, isTextOrError))
			if got.IsValid() && isText(got.Type()) {
				return accept(textOf(got), part)
			}
			if value.IsNil(got) {
				return false
			}
			err, _ := got.Interface().(error)
			return accept(err.Error(), part)
		},
	}
}

func leadsToText(t reflect.Type) bool {
	_, ok := value.FindBehindPointers(t, isTextOrError)
	return ok
}

func isTextOrError(t reflect.Type) bool { return isText(t) || value.IsError(t) }

func isText(t reflect.Type) bool { return t.Kind() == reflect.String || value.IsBytes(t) }

func textOf(v reflect.Value) string {
	if v.Kind() == reflect.String {
		return v.String()
	}
	return string(v.Bytes())
}
