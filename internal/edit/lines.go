package edit

import (
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/sergi/go-diff/diffmatchpatch"
)

// mark is the first character of a line of a hunk.
type mark byte

const (
	kept    mark = ' '
	removed mark = '-'
	added   mark = '+'
)

// line is a line of either text, with its line end if it has one.
type line struct {
	mark mark
	text string
}

// compare returns the lines of both texts, in the order of a diff.
func compare(before, after string) []line {
	return comparePieces(slices.Collect(strings.Lines(before)), slices.Collect(strings.Lines(after)))
}

// comparePieces takes any pieces of two texts for their lines.
//
// The differ sees only the lines that both texts have. The others are changes anyway, and its time
// grows with the square of the changes that it finds: a new marker on every declaration costs nothing.
func comparePieces(before, after []string) []line {
	codes := sharedLines(before, after)
	oldCodes, oldIndex := encode(before, codes)
	newCodes, newIndex := encode(after, codes)

	differ := diffmatchpatch.New()
	differ.DiffTimeout = 0 // or the result would depend on the machine's load

	var lines []line
	var oldDone, newDone int
	changeUpTo := func(oldEnd, newEnd int) {
		for _, text := range before[oldDone:oldEnd] {
			lines = append(lines, line{removed, text})
		}
		for _, text := range after[newDone:newEnd] {
			lines = append(lines, line{added, text})
		}
	}
	for _, run := range differ.DiffMainRunes(oldCodes, newCodes, false) {
		n := utf8.RuneCountInString(run.Text)
		for i := 0; i < n && run.Type == diffmatchpatch.DiffEqual; i++ {
			changeUpTo(oldIndex[i], newIndex[i])
			lines = append(lines, line{kept, before[oldIndex[i]]})
			oldDone, newDone = oldIndex[i]+1, newIndex[i]+1
		}
		if run.Type != diffmatchpatch.DiffInsert {
			oldIndex = oldIndex[n:]
		}
		if run.Type != diffmatchpatch.DiffDelete {
			newIndex = newIndex[n:]
		}
	}
	changeUpTo(len(before), len(after))
	return lines
}

// sharedLines assigns a rune to each line that is on both sides. Should the runes run out, the
// rest of the lines count as changed, which makes a longer diff but a right one.
func sharedLines(before, after []string) map[string]rune {
	inAfter := make(map[string]bool, len(after))
	for _, text := range after {
		inAfter[text] = true
	}
	codes := map[string]rune{}
	next := rune(1)
	for _, text := range before {
		if inAfter[text] && codes[text] == 0 && next <= utf8.MaxRune {
			codes[text] = next
			next = runeAfter(next)
		}
	}
	return codes
}

// runeAfter skips the runes that do not survive in a string, which the differ passes them through.
func runeAfter(r rune) rune {
	for r++; r <= utf8.MaxRune; r++ {
		if utf8.ValidRune(r) && r != utf8.RuneError {
			break
		}
	}
	return r
}

// encode returns the runes of the shared lines, and where in lines each of them is.
func encode(lines []string, codes map[string]rune) (runes []rune, index []int) {
	for i, text := range lines {
		if code := codes[text]; code != 0 {
			runes, index = append(runes, code), append(index, i)
		}
	}
	return runes, index
}
