// Package platform reasons about build constraints for all platforms at once, so that the
// result of a run never depends on its host.
package platform

import (
	"go/build/constraint"
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"sync"
)

// Condition is a build constraint. Nil means always.
type Condition = constraint.Expr

// Tag is the condition that one build tag is set.
func Tag(name string) Condition { return &constraint.TagExpr{Tag: name} }

// And joins conditions, leaving out the terms that an earlier one already has.
func And(conditions ...Condition) Condition { return join(conditions, nil) }

// Without gives a condition less the terms that another one has.
func Without(c, other Condition) Condition {
	var seen []string
	eachTerm(other, func(term Condition) { seen = append(seen, term.String()) })
	return join([]Condition{c}, seen)
}

func join(conditions []Condition, seen []string) (all Condition) {
	for _, c := range conditions {
		eachTerm(c, func(term Condition) {
			if slices.Contains(seen, term.String()) {
				return
			}
			if seen = append(seen, term.String()); all != nil {
				term = &constraint.AndExpr{X: all, Y: term}
			}
			all = term
		})
	}
	return all
}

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

// OfFileName gives the condition that a name such as term_linux_arm64.go implies.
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

// Compatible reports whether some build meets all the conditions.
func Compatible(conditions ...Condition) bool {
	if !slices.ContainsFunc(conditions, func(c Condition) bool { return c != nil }) {
		return true
	}
	return anyBuild(conditions, nil, func(b build) bool { return b.all(conditions) != 0 })
}

// Covers reports whether every build of this Go release that meets all of given also meets
// one of the options.
func Covers(given, options []Condition) bool {
	if slices.Contains(options, nil) {
		return true
	}
	return !anyBuild(slices.Concat(given, options), release, func(b build) bool {
		left := b.all(given) & supported
		for _, option := range options {
			left &^= b.ports(option)
		}
		return left != 0
	})
}

// Ignored reports whether a condition needs the tag "ignore", which by custom no build sets.
func Ignored(c Condition) bool {
	return c != nil && Compatible(c) && !Compatible(c, &constraint.NotExpr{X: Tag("ignore")})
}

// Ordinary reports whether a build without tags of the user's own meets the condition somewhere.
func Ordinary(c Condition) bool {
	return c == nil || ordinary().ports(c) != 0
}

var ordinary = sync.OnceValue(func() build {
	b := maps.Clone(release)
	b["cgo"] = true
	return b
})
