// Package suggest guesses which word a mistyped one was meant to be.
package suggest

import (
	"strings"

	"github.com/xrash/smetrics"
)

// Nearest returns the choice that is most like word, or "" if none is near enough to be a help.
func Nearest(word string, choices []string) string {
	const longestWord = 64 // comparing is quadratic, and nothing this long is a slip of the finger
	if len(word) > longestWord {
		return ""
	}
	word = strings.ToLower(word)
	nearest, best := "", 0.8
	for _, choice := range choices {
		if score := likeness(word, strings.ToLower(choice)); score > best {
			nearest, best = choice, score
		}
	}
	return nearest
}

// likeness runs from 0 to 1. A part of a name, such as "prefix" of "stubprefix", counts as near.
func likeness(word, choice string) float64 {
	score := smetrics.JaroWinkler(word, choice, 0.7, 4)
	if len(word) > 3 && strings.Contains(choice, word) {
		return max(score, 0.9)
	}
	return score
}
