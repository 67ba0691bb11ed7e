//go:build go1.21

package match

import (
	"fmt"
	"reflect"
	"strings"
	"unicode/utf8"

	"github.com/autostub/autostub/internal/stub/internal/value"
)

// differ notes two unequal values. If they print alike it adds their types, the
// places of two funcs, or else how they were compared.
func (r *Run) differ(got, want reflect.Value, how string) bool {
	return r.Fail(func() string {
		g, w := value.Format(got), value.Format(want)
		switch {
		case g != w:
		case value.FormatTyped(got) != value.FormatTyped(want):
			g, w = value.FormatTyped(got), value.FormatTyped(want)
		case value.FuncPlace(got) != value.FuncPlace(want):
			g += " at " + value.FuncPlace(got)
			w += " at " + value.FuncPlace(want)
		case how != "":
			w += " (" + how + ")"
		}
		return "got " + g + ", want " + w
	})
}

// differentLengths notes two lists of unequal length. If they do not print in
// full, it also says where they part. It searches with probe, and lets explain
// note how two elements differ.
func (r *Run) differentLengths(got, want reflect.Value, probe, explain func(got, want reflect.Value) bool) bool {
	if !r.wantsMore() {
		return false
	}
	g, w := value.Format(got), value.Format(want)
	r.Fail(func() string {
		return fmt.Sprintf("got %s (length %d), want %s (length %d)", g, got.Len(), w, want.Len())
	})
	if !strings.Contains(g+w, "...") {
		return false
	}

	same := func(i, j int) bool {
		return r.withoutTrace(func() bool { return probe(got.Index(i), want.Index(j)) })
	}
	start, gotEnd, wantEnd := trimCommon(got.Len(), want.Len(), same)
	r.AtIndex(start, func() bool {
		switch start {
		case wantEnd:
			return r.Surplus(got.Index(start))
		case gotEnd:
			return r.Fail(func() string { return "missing, want " + value.Format(want.Index(start)) })
		}
		return explain(got.Index(start), want.Index(start))
	})
	return false
}

// Surplus notes an element too many, and returns false.
func (r *Run) Surplus(element reflect.Value) bool {
	return r.Fail(func() string { return "got " + value.Format(element) + ", want no such element" })
}

// trimCommon returns the bounds of what is left of two lists without their
// common start and end.
func trimCommon(gotLen, wantLen int, same func(i, j int) bool) (start, gotEnd, wantEnd int) {
	for start < min(gotLen, wantLen) && same(start, start) {
		start++
	}
	gotEnd, wantEnd = gotLen, wantLen
	for start < min(gotEnd, wantEnd) && same(gotEnd-1, wantEnd-1) {
		gotEnd--
		wantEnd--
	}
	return start, gotEnd, wantEnd
}

func (r *Run) differentText(got, want string) bool {
	return r.Fail(func() string { return TextDifference(got, want) })
}

// TextDifference shows how two texts differ: by a diff if one has several lines.
func TextDifference(got, want string) string {
	isText := utf8.ValidString(got) && utf8.ValidString(want)
	if isText && (hasSeveralLines(got) || hasSeveralLines(want)) {
		return lineDiff(got, want)
	}
	return firstDifference(got, want)
}

func hasSeveralLines(text string) bool { return strings.Contains(strings.TrimSuffix(text, "\n"), "\n") }

func firstDifference(got, want string) string {
	g, w := value.Excerpt(got, 0), value.Excerpt(want, 0)
	if !strings.HasSuffix(g, "...") && !strings.HasSuffix(w, "...") {
		return "got " + g + ", want " + w
	}
	at, _, _ := trimCommon(len(got), len(want), func(i, j int) bool { return got[i] == want[j] })
	return fmt.Sprintf("got %s, want %s (from byte %d on)", value.Excerpt(got, at), value.Excerpt(want, at), at)
}
