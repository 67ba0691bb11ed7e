package emit

import (
	"slices"
	"strings"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/sync/internal/words"
)

// Check returns an error for each piece of a person's text in the old files that the new ones lack.
// With clean, the person has asked to erase the archives.
//
// It trusts no decision of the planner. It walks the old files as they were read, asks which new file
// was given each piece, and looks for the piece's words in that file's final text. It compares words
// since gofmt changes the rest, and passes over the identifiers that may have followed a rename.
func Check(olds []*model.StubFile, files []*File, clean bool) []model.Note {
	c := newChecker(files)
	for _, f := range olds {
		c.checkHead(f)
		for _, s := range f.Stubs {
			if !c.hasStub(s, nil) && !c.hasChunk(s.AsChunk, nil) {
				c.fail(f, s.Line, "edit of "+model.Qualified(s.Owner, s.Name))
			}
		}
		for _, chunk := range f.Chunks {
			isStub := chunk.AsStub != nil && c.hasStub(chunk.AsStub, nil)
			if !isStub && !c.hasChunk(chunk, nil) {
				c.fail(f, chunk.Line, "code")
			}
		}
		for _, entry := range f.Archive {
			if !clean && !c.hasEntry(entry) {
				c.fail(f, entry.Line, "archived edit of "+entry.Name)
			}
		}
	}
	return c.notes
}

const codeLoss = "plan-loses-text"

// IsLoss reports whether a note comes from [Check].
func IsLoss(note model.Note) bool { return note.Code == codeLoss }

// checker knows which new files were given each old item.
type checker struct {
	stubs   map[*model.Stub][]*File
	chunks  map[*model.Chunk][]*File
	entries map[*model.Entry][]*File
	heads   map[*model.StubFile][]*File
	frozen  map[string][]*File // by the stub's text, since copies of a frozen stub are written once
	// rebuilt has the stubs whose body was made from an archive entry, which is checked in its place.
	rebuilt map[*model.Stub][]*File

	words map[*File]map[string]bool
	notes []model.Note
}

func newChecker(files []*File) *checker {
	c := &checker{
		stubs:   map[*model.Stub][]*File{},
		chunks:  map[*model.Chunk][]*File{},
		entries: map[*model.Entry][]*File{},
		heads:   map[*model.StubFile][]*File{},
		frozen:  map[string][]*File{},
		rebuilt: map[*model.Stub][]*File{},
		words:   map[*File]map[string]bool{},
	}
	for _, f := range files {
		addHolder(c.stubs, f.holds.Stubs, f)
		addHolder(c.chunks, f.holds.Chunks, f)
		addHolder(c.entries, f.holds.Entries, f)
		addHolder(c.rebuilt, f.rebuilt, f)
		addHolder(c.heads, f.heads, f)
		addHolder(c.frozen, f.verbatim, f)
	}
	return c
}

func addHolder[Item comparable](holders map[Item][]*File, items []Item, f *File) {
	for _, item := range items {
		holders[item] = append(holders[item], f)
	}
}

func (c *checker) fail(f *model.StubFile, line int, what string) {
	c.notes = append(c.notes, model.NewNote(model.Error, codeLoss, model.Place{Path: f.Path, Line: line},
		"nothing was written, because the sync would lose your %s. That is a bug in autostub: please report it, and move the text out of this file to go on", what))
}

func (c *checker) checkHead(f *model.StubFile) {
	text := f.PackageDoc
	for _, remark := range f.Preamble {
		text += "\n" + remark.Text
	}
	for _, imp := range f.Imports {
		text += "\n" + imp.Above + "\n" + imp.After
	}
	if strings.TrimSpace(text) != "" && !c.anyHas(c.heads[f], words.Split(text)) {
		c.fail(f, 1, "comments above the code")
	}
	for _, altered := range f.Altered {
		if !c.hasEntry(altered) {
			c.fail(f, 1, "version of "+altered.Name)
		}
	}
}

// hasStub also looks in the files that were given the stub's archive entry.
func (c *checker) hasStub(s *model.Stub, others []*File) bool {
	isAltered := s.Altered && s.Entry == nil
	if !s.Edited() && !isAltered {
		return true
	}
	wanted := slices.Concat(words.Split(s.Doc), words.Split(s.Trailing))
	if c.rebuilt[s] == nil {
		wanted = append(wanted, fixedWords(s.Body)...)
	}
	for _, field := range s.Fields {
		wanted = append(wanted, fixedWords(field.Code)...)
	}
	if isAltered {
		wanted = append(wanted, words.Split(s.Whole)...)
	}
	return c.anyHas(slices.Concat(c.stubs[s], c.frozen[s.Whole], others), wanted)
}

func (c *checker) hasChunk(chunk *model.Chunk, others []*File) bool {
	if chunk == nil {
		return false
	}
	// A method's receiver loses the type parameters that its type has lost.
	_, afterOwner, isGeneric := strings.Cut(chunk.Code.Text, chunk.Owner+"[")
	wanted := fixedWords(chunk.Code)
	if chunk.Owner != "" && isGeneric {
		typeParams, _, _ := strings.Cut(afterOwner, "]")
		wanted = slices.DeleteFunc(wanted, func(word string) bool { return slices.Contains(words.Split(typeParams), word) })
	}
	return c.anyHas(slices.Concat(c.chunks[chunk], others), wanted)
}

func (c *checker) hasEntry(entry *model.Entry) bool {
	switch {
	case entry.Stub != nil:
		return c.hasStub(entry.Stub, c.entries[entry])
	case entry.Earlier != nil:
		return c.anyHas(c.entries[entry], fixedWords(entry.Earlier.Body))
	case entry.Chunk != nil:
		return c.hasChunk(entry.Chunk, c.entries[entry])
	}
	return c.anyHas(c.entries[entry], words.Split(entry.Text))
}

// fixedWords returns the words of a person's code that no rename can change.
func fixedWords(code *model.Code) []string {
	if code == nil {
		return nil
	}
	mayChange := map[string]bool{}
	for _, ref := range code.Refs {
		mayChange[ref.Name] = true
		mayChange[ref.Member] = true
	}
	return slices.DeleteFunc(words.Split(code.Text), func(word string) bool { return mayChange[word] })
}

// anyHas reports whether one of the files has all the words.
func (c *checker) anyHas(files []*File, wanted []string) bool {
	return slices.ContainsFunc(files, func(f *File) bool {
		present := c.wordsOf(f)
		return !slices.ContainsFunc(wanted, func(word string) bool { return !present[normal(word)] })
	})
}

func (c *checker) wordsOf(f *File) map[string]bool {
	if c.words[f] == nil {
		present := map[string]bool{}
		add := func(text string) {
			for _, word := range words.Split(text) {
				present[normal(word)] = true
			}
		}
		add(string(f.Text))
		for _, entry := range f.archive {
			add(entry.Text) // the file quotes some of its lines
		}
		c.words[f] = present
	}
	return c.words[f]
}

// normal returns a word in a form that gofmt leaves alone: it turns 0XFF into 0xFF, and 012i into 12i.
func normal(word string) string { return strings.ToLower(strings.TrimLeft(word, "0_")) }
