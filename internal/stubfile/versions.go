package stubfile

import (
	"slices"

	"github.com/autostub/autostub/internal/model"
)

// contents is a snapshot of what some versions of a stub file hold.
type contents struct {
	stubs   map[string][]model.Stub // by id
	chunks  map[string]bool         // by text
	entries map[entryKey]bool       // of the archive, and of the changed hooks
}

type entryKey struct{ id, text string }

func keyOf(e *model.Entry) entryKey { return entryKey{e.ID, e.Text} }

func contentsOf(files ...*model.StubFile) contents {
	c := contents{stubs: map[string][]model.Stub{}, chunks: map[string]bool{}, entries: map[entryKey]bool{}}
	for _, f := range files {
		for _, stub := range f.Stubs {
			c.stubs[stub.ID] = append(c.stubs[stub.ID], *stub)
		}
		for _, chunk := range f.Chunks {
			c.chunks[chunk.Code.Text] = true
		}
		for _, entry := range slices.Concat(f.Archive, f.Altered) {
			c.entries[keyOf(entry)] = true
		}
	}
	return c
}

// has reports whether some stub with the same id is like this one, by some measure.
func (c contents) has(stub *model.Stub, alike func(a, b *model.Stub) bool) bool {
	return slices.ContainsFunc(c.stubs[stub.ID], func(own model.Stub) bool { return alike(stub, &own) })
}

func (c contents) hasEditsOf(stub *model.Stub) bool { return c.has(stub, sameEdits) }

// dropReplaced takes out of a file what was the same in an earlier version, and is not in a later one.
func dropReplaced(f *model.StubFile, earlier, later contents) {
	for _, stub := range f.Stubs {
		if earlier.hasEditsOf(stub) && !later.hasEditsOf(stub) {
			dropEdits(stub)
		}
	}
	f.Stubs = slices.DeleteFunc(f.Stubs, func(stub *model.Stub) bool {
		return len(later.stubs[stub.ID]) == 0 && earlier.has(stub, isUntouched)
	})
	f.Chunks = slices.DeleteFunc(f.Chunks, func(c *model.Chunk) bool {
		return earlier.chunks[c.Code.Text] && !later.chunks[c.Code.Text]
	})
	f.Archive = slices.DeleteFunc(f.Archive, func(e *model.Entry) bool {
		return earlier.entries[keyOf(e)] && !later.entries[keyOf(e)]
	})
}

// dropKnown takes out of a file all that other versions have too.
func dropKnown(f *model.StubFile, known contents) {
	sameText := func(a, b *model.Stub) bool { return a.Doc == b.Doc && a.Whole == b.Whole }
	isKnownEntry := func(e *model.Entry) bool { return known.entries[keyOf(e)] }
	f.Stubs = slices.DeleteFunc(f.Stubs, func(stub *model.Stub) bool { return known.has(stub, sameText) })
	f.Chunks = slices.DeleteFunc(f.Chunks, func(c *model.Chunk) bool { return known.chunks[c.Code.Text] })
	f.Archive = slices.DeleteFunc(f.Archive, isKnownEntry)
	f.Altered = slices.DeleteFunc(f.Altered, isKnownEntry)
}

func dropEdits(stub *model.Stub) {
	stub.Body, stub.ValueType, stub.Fields = nil, nil, nil
	stub.Doc, stub.Trailing = "", ""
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

func sameEdits(a, b *model.Stub) bool {
	sameComments := a.Doc == b.Doc && a.Trailing == b.Trailing
	sameFields := slices.EqualFunc(a.Fields, b.Fields, func(x, y *model.Chunk) bool { return sameCode(x.Code, y.Code) })
	sameValue := sameCode(a.Body, b.Body) && sameCode(a.ValueType, b.ValueType)
	return sameComments && sameFields && sameValue
}

func sameCode(a, b *model.Code) bool {
	if a == nil || b == nil {
		return a == b
	}
	return a.Text == b.Text
}
