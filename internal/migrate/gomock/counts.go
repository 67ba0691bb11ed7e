package gomock

import (
	"go/ast"
	"slices"
	"strings"

	"github.com/autostub/autostub/internal/migrate/core"
)

// bound is one end of a count.
type bound struct {
	expr        ast.Expr // nil if gomock has set it
	value       int
	isKnown     bool
	isUnlimited bool
}

func known(n int) bound { return bound{value: n, isKnown: true} }

func (b bound) is(n int) bool { return b.isKnown && b.value == n }

// count returns the bounds that a chain's links leave. gomock starts from exactly one call. MinTimes
// lifts a maximum of 1, and MaxTimes drops a minimum of 1, even if an earlier link asked for that 1.
func (c *chain) count() (low, high bound) {
	low, high = known(1), known(1)
	for _, l := range c.links {
		if !l.isCount() || l.call == nil {
			continue
		}
		var given bound
		if len(l.call.Args) == 1 {
			given.expr = l.call.Args[0]
			given.value, given.isKnown = constantOf(c.file, given.expr)
		}
		switch l.name() {
		case "Times":
			low, high = given, given
		case "AnyTimes":
			low, high = known(0), bound{isUnlimited: true}
		case "MinTimes":
			low = given
			if high.is(1) {
				high = bound{isUnlimited: true}
			}
		case "MaxTimes":
			high = given
			if low.is(1) {
				low = known(0)
			}
		}
	}
	return low, high
}

// mayTakeNoCall reports whether a rule's minimum may be 0.
func (c *chain) mayTakeNoCall() bool {
	low, _ := c.count()
	return !low.isKnown || low.value == 0 || slices.ContainsFunc(c.continued, (*chain).mayTakeNoCall)
}

// rewriteCount leaves one count, in the place of the last.
func (w ruleWriter) rewriteCount() {
	counts := slices.DeleteFunc(slices.Clone(w.links), func(l link) bool { return !l.isCount() })
	if len(counts) == 0 {
		if w.isRule() {
			w.file.Append(w.top.Node(), "."+w.lineBreak()+"Once()")
		}
		return
	}
	if i := slices.IndexFunc(counts, func(l link) bool { return l.call == nil }); i >= 0 {
		w.block(counts[i].selector.Sel, "%s is used as a value", counts[i].name())
		return
	}
	low, high := w.count()
	text := w.countText(low, high)
	for _, l := range counts[:len(counts)-1] {
		w.remove(l)
	}
	w.replace(counts[len(counts)-1], text)
}

func (w ruleWriter) countText(low, high bound) string {
	queue := func(check string, bounds ...bound) string {
		text := w.file.Stub(check, w.top.Node().Pos())
		if len(bounds) > 0 {
			text += "(" + boundsText(w.file, bounds...) + ")"
		}
		return "Queue(" + text + ")"
	}
	switch {
	case low == high && (low.expr == nil || w.file.Text(low.expr) == "1"):
		return "Once()"
	case low == high:
		return "Times(" + boundsText(w.file, low) + ")"
	case low.is(0) && high.isUnlimited:
		return queue("Maybe")
	case high.isUnlimited:
		return queue("AtLeast", low)
	case low.is(0):
		return queue("AtMost", high)
	}
	return queue("Between", low, high)
}

func boundsText(f *core.File, bounds ...bound) string {
	texts := make([]string, len(bounds))
	for i, b := range bounds {
		texts[i] = "1"
		if b.expr != nil {
			texts[i] = f.Text(b.expr)
		}
	}
	return strings.Join(texts, ", ")
}

// lineBreak returns what goes before a new last link: a break if the one before it starts a line.
func (w ruleWriter) lineBreak() string {
	if len(w.links) == 0 {
		return ""
	}
	last := w.links[len(w.links)-1].selector
	if !strings.Contains(w.file.Original(last.X.End(), last.Sel.Pos()), "\n") {
		return ""
	}
	return "\n" + w.file.IndentAt(last.Sel.Pos())
}
