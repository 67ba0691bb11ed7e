package stubfile

import (
	"slices"
	"strings"

	"github.com/autostub/autostub/internal/git"
	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/workspace/gofile"
)

// readConflict reads a stub file with git conflict markers as several files, for the planner to
// merge. It returns none if the trouble is something else.
func (in *Input) readConflict(text string) ([]*model.StubFile, *model.Note) {
	sides, ok := git.ConflictSides(text)
	if !ok {
		return nil, nil
	}
	if versions, known := git.Unmerged(in.Path); known {
		if files := in.mergeVersions(versions, sides); files != nil {
			return files, nil
		}
	}
	note := model.NewNote(model.Warning, "merged-by-markers", model.Place{Path: in.Path, Line: 1},
		"merged from its conflict markers alone: check that each edit is in its own method")
	return in.readVersions(sides...), &note
}

// mergeVersions returns what each branch has changed, and what a person has typed since git
// stopped. The sides are those of the file as it is now. It returns nil if a text does not parse.
func (in *Input) mergeVersions(versions git.Versions, sides []string) []*model.StubFile {
	branches := in.readVersions(versions.Ours, versions.Theirs)
	if len(branches) != 2 {
		return nil
	}
	for _, base := range in.readVersions(versions.Base) {
		dropOutdated(base, branches[0], branches[1])
	}
	var typed []*model.StubFile
	sidesByGit, _ := git.ConflictSides(versions.Merged)
	for i, side := range sides {
		if side == sidesByGit[i] {
			continue
		}
		pair := in.readVersions(sidesByGit[i], side)
		if len(pair) != 2 {
			return nil
		}
		byGit, now := pair[0], pair[1]
		dropOverwritten(branches[i], byGit, now)
		keepOnlyTyped(now, byGit)
		typed = append(typed, now)
	}
	return append(typed, branches...)
}

// readVersions returns nothing unless all of the texts parse.
func (in *Input) readVersions(texts ...string) (files []*model.StubFile) {
	for _, text := range texts {
		if strings.TrimSpace(text) == "" {
			continue
		}
		tree, problem := gofile.Parse(in.Path, text)
		if problem != nil {
			return nil
		}
		files = append(files, in.read(tree, nil))
	}
	return files
}

// dropOutdated takes out of each side what it only has from the common ancestor, and the other
// side has changed or removed.
func dropOutdated(base, ours, theirs *model.StubFile) {
	ourContents, theirContents := contentsOf(ours), contentsOf(theirs)
	baseContents := contentsOf(base)
	dropReplaced(ours, baseContents, theirContents)
	dropReplaced(theirs, baseContents, ourContents)
}

// dropOverwritten takes out of a branch what git has shown of it, and a person has then changed or removed.
func dropOverwritten(branch, byGit, now *model.StubFile) {
	dropReplaced(branch, contentsOf(byGit), contentsOf(now))
}

// dropReplaced takes out of a file what was the same in an earlier version, and is not in a later one.
func dropReplaced(f *model.StubFile, earlier, later contents) {
	for _, stub := range f.Stubs {
		was, existed := earlier.stubs[stub.ID]
		if existed && sameEdits(stub, &was) && !later.hasEditsOf(&was) {
			stub.Body, stub.ValueType, stub.Doc, stub.Trailing, stub.Fields = nil, nil, "", "", nil
		}
	}
	f.Stubs = slices.DeleteFunc(f.Stubs, func(stub *model.Stub) bool {
		was, existed := earlier.stubs[stub.ID]
		_, remains := later.stubs[stub.ID]
		return existed && !remains && isUntouched(stub, &was)
	})
	f.Chunks = slices.DeleteFunc(f.Chunks, func(c *model.Chunk) bool {
		return earlier.chunks[c.Code.Text] && !later.chunks[c.Code.Text]
	})
	f.Archive = slices.DeleteFunc(f.Archive, func(e *model.Entry) bool {
		return earlier.entries[keyOf(e)] && !later.entries[keyOf(e)]
	})
}

// isUntouched reports whether a stub has no edits, and is what it was. The two may be of different
// formats, so their texts only count if the person has changed autostub's parts.
func isUntouched(stub, was *model.Stub) bool {
	if stub.Edited() {
		return false
	}
	if stub.Altered {
		return stub.Whole == was.Whole
	}
	sameName := stub.Name == was.Name && stub.Owner == was.Owner
	return sameName && slices.Equal(stub.Params, was.Params) && slices.Equal(stub.Results, was.Results)
}

// keepOnlyTyped takes out of a side of a conflict all that git has put there, perhaps in the wrong place.
func keepOnlyTyped(now, byGit *model.StubFile) {
	type stubText struct{ id, doc, whole string }
	untouched := map[stubText]bool{}
	for _, stub := range byGit.Stubs {
		untouched[stubText{stub.ID, stub.Doc, stub.Whole}] = true
	}
	before := contentsOf(byGit)
	now.Stubs = slices.DeleteFunc(now.Stubs, func(stub *model.Stub) bool { return untouched[stubText{stub.ID, stub.Doc, stub.Whole}] })
	now.Chunks = slices.DeleteFunc(now.Chunks, func(c *model.Chunk) bool { return before.chunks[c.Code.Text] })
	now.Archive = slices.DeleteFunc(now.Archive, func(e *model.Entry) bool { return before.entries[keyOf(e)] })
	now.Altered = slices.DeleteFunc(now.Altered, func(e *model.Entry) bool {
		return slices.ContainsFunc(byGit.Altered, func(other *model.Entry) bool { return other.Text == e.Text })
	})
}

// contents is a snapshot of what one version of a stub file holds.
type contents struct {
	stubs   map[string]model.Stub // by id
	chunks  map[string]bool       // by text
	entries map[entryKey]bool
}

type entryKey struct{ id, text string }

func keyOf(e *model.Entry) entryKey { return entryKey{e.ID, e.Text} }

func contentsOf(f *model.StubFile) contents {
	c := contents{stubs: map[string]model.Stub{}, chunks: map[string]bool{}, entries: map[entryKey]bool{}}
	for _, stub := range f.Stubs {
		c.stubs[stub.ID] = *stub
	}
	for _, chunk := range f.Chunks {
		c.chunks[chunk.Code.Text] = true
	}
	for _, entry := range f.Archive {
		c.entries[keyOf(entry)] = true
	}
	return c
}

// hasEditsOf reports whether the version has a stub's edits. A stub that it lacks has none.
func (c contents) hasEditsOf(stub *model.Stub) bool {
	own := c.stubs[stub.ID]
	return sameEdits(&own, stub)
}

func sameEdits(a, b *model.Stub) bool {
	sameComments := a.Doc == b.Doc && a.Trailing == b.Trailing
	sameFields := slices.EqualFunc(a.Fields, b.Fields, func(x, y *model.Chunk) bool { return sameCode(x.Code, y.Code) })
	return sameComments && sameFields && sameCode(a.Body, b.Body)
}

func sameCode(a, b *model.Code) bool {
	if a == nil || b == nil {
		return a == b
	}
	return a.Text == b.Text
}
