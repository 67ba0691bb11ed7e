package edit

import (
	"regexp"
	"slices"
	"strings"
)

// PlaceMap finds a place of one text in the next version. It compares lines, and then the words of
// the lines that changed: a rename may touch every line of a block, and add an import above them.
type PlaceMap struct {
	before, after []int // the offsets at which lines start, and that of the end
	segments      []*segment
}

// segment is some text that both versions have, or that one has in place of the other's.
type segment struct {
	before, after       string
	start, startInAfter int
	words               []*segment // filled when they are first needed
}

// NewPlaceMap compares two versions of a text.
func NewPlaceMap(before, after string) *PlaceMap {
	return &PlaceMap{before: lineStarts(before), after: lineStarts(after), segments: segmentsOf(compare(before, after), before, after)}
}

// Find takes and returns a line and a column in bytes, both from 1. A place in what was replaced
// goes to the start of the replacement. Column 0 stays 0, and a line that the text lacks stays as it is.
func (m *PlaceMap) Find(line, column int) (newLine, newColumn int) {
	if line < 1 || line >= len(m.before) {
		return line, column
	}
	offset := min(m.before[line-1]+max(column, 1)-1, m.before[line]-1)
	moved := segmentAt(m.segments, offset).find(offset)

	lastLine := max(len(m.after)-1, 1)
	linesBefore, _ := slices.BinarySearch(m.after, moved+1)
	newLine = min(linesBefore, lastLine)
	if column == 0 {
		return newLine, 0
	}
	return newLine, moved - m.after[newLine-1] + 1
}

var wordOrCharacter = regexp.MustCompile(`(?s)[\pL\pN_]+|.`)

// find returns the new offset of one that lies in a segment of lines.
func (s *segment) find(offset int) int {
	offset -= s.start
	if s.before == s.after {
		return s.startInAfter + offset
	}
	if s.words == nil {
		words := comparePieces(wordOrCharacter.FindAllString(s.before, -1), wordOrCharacter.FindAllString(s.after, -1))
		s.words = segmentsOf(words, s.before, s.after)
	}
	word := segmentAt(s.words, offset)
	moved := s.startInAfter + word.startInAfter
	if word.before == word.after {
		moved += offset - word.start
	}
	return moved
}

// segmentsOf joins the kept pieces that follow each other, and likewise the changed ones.
func segmentsOf(pieces []line, before, after string) []*segment {
	var segments []*segment
	var start, end, startInAfter, endInAfter int
	for i, piece := range pieces {
		if piece.mark != added {
			end += len(piece.text)
		}
		if piece.mark != removed {
			endInAfter += len(piece.text)
		}
		isLast := i+1 == len(pieces) || (pieces[i+1].mark == kept) != (piece.mark == kept)
		if isLast {
			segments = append(segments, &segment{before: before[start:end], after: after[startInAfter:endInAfter], start: start, startInAfter: startInAfter})
			start, startInAfter = end, endInAfter
		}
	}
	return segments
}

// segmentAt returns the segment that holds an offset of the old text.
func segmentAt(segments []*segment, offset int) *segment {
	i, _ := slices.BinarySearchFunc(segments, offset+1, func(s *segment, end int) int { return s.start + len(s.before) - end })
	return segments[i]
}

func lineStarts(text string) []int {
	starts := []int{0}
	for line := range strings.Lines(text) {
		starts = append(starts, starts[len(starts)-1]+len(line))
	}
	return starts
}
