package parse

import (
	"slices"

	"github.com/autostub/autostub/internal/conflict"
	"github.com/autostub/autostub/internal/model"
)

// parseConflict reads a stub file with git conflict markers as two files, for the planner to
// merge. It gives none if the trouble is something else.
func (r *resolver) parseConflict(s *stubText, text string) (parsed parsedStubs) {
	sides, ok := conflict.Sides(text)
	if !ok {
		return parsed
	}
	if versions, known := conflict.Unmerged(s.path, text); known {
		if parsed.files = r.parseVersions(s, versions.Ours, versions.Theirs); len(parsed.files) == 2 {
			for _, base := range r.parseVersions(s, versions.Base) {
				dropOutdated(base, parsed.files[0], parsed.files[1])
			}
			return parsed
		}
	}
	parsed.files = r.parseVersions(s, sides...)
	parsed.note = new(model.Notef(model.Warning, model.Place{Path: s.path, Line: 1},
		"merged from its conflict markers alone: check that each edit is in its own method"))
	return parsed
}

// parseVersions gives nothing unless all of the texts parse.
func (r *resolver) parseVersions(s *stubText, texts ...string) (files []*model.StubFile) {
	for _, text := range texts {
		if isBlank(text) {
			continue
		}
		tree, problem := parseGo(s.path, text)
		if problem != nil {
			return nil
		}
		files = append(files, r.readStubs(s, tree, false))
	}
	return files
}

// dropOutdated takes out of each side what it only has from the common ancestor, and the other
// side has changed or removed.
func dropOutdated(base, ours, theirs *model.StubFile) {
	ourOwn, theirOwn := *ours, *theirs
	ourStubs, theirStubs, baseStubs := stubsByID(ours), stubsByID(theirs), stubsByID(base)
	for _, pair := range []struct {
		side, other *model.StubFile
		otherStubs  map[string]model.Stub
	}{{ours, &theirOwn, theirStubs}, {theirs, &ourOwn, ourStubs}} {
		for _, stub := range pair.side.Stubs {
			was, existed := baseStubs[stub.ID]
			if rival := pair.otherStubs[stub.ID]; existed && sameEdits(*stub, was) && !sameEdits(rival, was) {
				stub.Body, stub.ValueType, stub.Doc, stub.Trailing, stub.Fields = nil, nil, "", "", nil
			}
		}
		pair.side.Stubs = slices.DeleteFunc(slices.Clone(pair.side.Stubs), func(stub *model.Stub) bool {
			return pair.otherStubs[stub.ID].ID == "" && baseStubs[stub.ID].Whole == stub.Whole && !stub.Edited()
		})
		pair.side.Chunks = withoutRemoved(pair.side.Chunks, base.Chunks, pair.other.Chunks, chunkText)
		pair.side.Archive = withoutRemoved(pair.side.Archive, base.Archive, pair.other.Archive, func(e *model.Entry) string { return e.ID + e.Text })
	}
}

func stubsByID(f *model.StubFile) map[string]model.Stub {
	stubs := make(map[string]model.Stub, len(f.Stubs))
	for _, stub := range f.Stubs {
		stubs[stub.ID] = *stub
	}
	return stubs
}

func sameEdits(a, b model.Stub) bool {
	return a.Doc == b.Doc && a.Trailing == b.Trailing && (a.Body == nil) == (b.Body == nil) && (a.Body == nil || a.Body.Text == b.Body.Text) &&
		slices.EqualFunc(a.Fields, b.Fields, func(x, y *model.Chunk) bool { return chunkText(x) == chunkText(y) })
}

func chunkText(c *model.Chunk) string { return c.Code.Text }

func withoutRemoved[T any](side, base, other []T, text func(T) string) []T {
	return slices.DeleteFunc(slices.Clone(side), func(item T) bool {
		same := func(candidate T) bool { return text(candidate) == text(item) }
		return slices.ContainsFunc(base, same) && !slices.ContainsFunc(other, same)
	})
}
