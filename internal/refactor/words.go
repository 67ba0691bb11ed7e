package refactor

import (
	"iter"
	"slices"
	"unicode/utf8"
)

// wordsIn yields all that looks like an identifier, in comments and strings too.
func wordsIn(text []byte) iter.Seq[[]byte] {
	return func(yield func([]byte) bool) {
		for start := 0; start < len(text); start++ {
			end := start
			for end < len(text) && isWordByte(text[end]) {
				end++
			}
			if end > start && !yield(text[start:end]) {
				return
			}
			start = end
		}
	}
}

func isWordByte(c byte) bool {
	return 'a' <= c && c <= 'z' || 'A' <= c && c <= 'Z' || '0' <= c && c <= '9' || c == '_' || c >= utf8.RuneSelf
}

func containsWord(text []byte, word string) bool {
	for other := range wordsIn(text) {
		if string(other) == word {
			return true
		}
	}
	return false
}

// wordIndex finds the files of a group that have a word. It reads a file once, when its group is first asked for.
type wordIndex struct {
	groups  map[*folder][]*file
	members map[*folder]map[*file]bool
	indexed map[*file]bool
	files   map[string][]*file
}

func newWordIndex(groups map[*folder][]*file) *wordIndex {
	return &wordIndex{groups: groups, members: map[*folder]map[*file]bool{}, indexed: map[*file]bool{}, files: map[string][]*file{}}
}

func (x *wordIndex) find(group *folder, word string) []*file {
	if x.members[group] == nil {
		x.members[group] = map[*file]bool{}
		for _, f := range x.groups[group] {
			x.members[group][f] = true
			x.add(f)
		}
	}
	return slices.DeleteFunc(slices.Clone(x.files[word]), func(f *file) bool { return !x.members[group][f] })
}

func (x *wordIndex) add(f *file) {
	if x.indexed[f] {
		return
	}
	x.indexed[f] = true
	for word := range wordsIn(f.text()) {
		if known := x.files[string(word)]; len(known) == 0 || known[len(known)-1] != f {
			x.files[string(word)] = append(known, f)
		}
	}
}
