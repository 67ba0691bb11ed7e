// Package platform reasons about build constraints for all platforms at once, so that the
// result of a run never depends on its host.
package platform

import (
	"go/build/constraint"
	"path/filepath"
	"slices"
	"strings"
)

// Condition is a build constraint. Nil means always.
type Condition = constraint.Expr

// Tag is the condition that one build tag is set.
func Tag(name string) Condition { return &constraint.TagExpr{Tag: name} }

// And joins conditions, leaving out the terms that an earlier one already has.
func And(conditions ...Condition) Condition { return joinNewTerms(conditions, nil) }

// Without returns a condition less the terms that another one has.
func Without(c, other Condition) Condition {
	var seen []string
	eachTerm(other, func(term Condition) { seen = append(seen, term.String()) })
	return joinNewTerms([]Condition{c}, seen)
}

func joinNewTerms(conditions []Condition, seen []string) Condition {
	var all Condition
	for _, c := range conditions {
		eachTerm(c, func(term Condition) {
			text := term.String()
			if slices.Contains(seen, text) {
				return
			}
			seen = append(seen, text)
			if all == nil {
				all = term
			} else {
				all = &constraint.AndExpr{X: all, Y: term}
			}
		})
	}
	return all
}

// eachTerm visits a, b and c || d in a && b && (c || d).
func eachTerm(c Condition, visit func(Condition)) {
	if and, ok := c.(*constraint.AndExpr); ok {
		eachTerm(and.X, visit)
		eachTerm(and.Y, visit)
	} else if c != nil {
		visit(c)
	}
}

// Or is met where any of the conditions is. There must be at least one.
func Or(conditions ...Condition) Condition {
	if slices.Contains(conditions, nil) {
		return nil
	}
	either := conditions[0]
	for _, c := range conditions[1:] {
		either = &constraint.OrExpr{X: either, Y: c}
	}
	return either
}

// Implies is met by the builds that meet then, and by those that do not meet when.
func Implies(when, then Condition) Condition {
	if when == nil {
		return then
	}
	return Or(&constraint.NotExpr{X: when}, then)
}

// OfFileName returns the condition that a name such as term_linux_arm64.go implies.
func OfFileName(path string) Condition {
	name, _, _ := strings.Cut(filepath.Base(path), ".")
	words := strings.Split(strings.TrimSuffix(name, "_test"), "_")[1:]
	n := len(words)
	switch {
	case n >= 2 && systems[words[n-2]] != 0 && processors[words[n-1]] != 0:
		return And(Tag(words[n-2]), Tag(words[n-1]))
	case n >= 1 && systems[words[n-1]]|processors[words[n-1]] != 0:
		return Tag(words[n-1])
	}
	return nil
}
