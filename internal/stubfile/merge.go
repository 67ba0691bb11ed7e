package stubfile

import (
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/autostub/autostub/internal/git"
	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/workspace/gofile"
)

// readConflict reads a stub file with git conflict markers as several versions, for the planner to
// merge. It returns none if the trouble is something else.
func (in *Input) readConflict(text string) ([]*model.StubFile, *model.Note) {
	sides, ok := git.ConflictSides(text)
	if !ok {
		return nil, nil
	}
	var inAncestors []*model.StubFile
	if unmerged, known := git.ReadUnmerged(in.Path); known {
		inAncestors, ok = in.typedInAncestors(unmerged, text)
		if !ok {
			return nil, nil
		}
		if files, ok := in.readUnmerged(unmerged, text); ok {
			return append(files, inAncestors...), nil
		}
	}
	files, ok := in.readVersions(sides...)
	if !ok {
		return nil, nil
	}
	return append(files, inAncestors...), new(model.NewNote(model.Warning, "merged-by-markers", model.Place{Path: in.Path, Line: 1},
		"merged from its conflict markers alone: check that each edit is in its own method"))
}

// readUnmerged returns what a person has typed in the sides since git stopped, and then what each branch has
// changed. It reports false if a text does not parse.
func (in *Input) readUnmerged(unmerged git.Unmerged, text string) ([]*model.StubFile, bool) {
	var branches []*model.StubFile
	for _, v := range unmerged.Inputs {
		sides, ok := in.readVersions(v.Ours, v.Theirs)
		if !ok {
			return nil, false
		}
		if base, _ := in.readVersions(v.Base); len(base) > 0 && len(sides) == 2 {
			ancestor, ours, theirs := contentsOf(base...), contentsOf(sides[0]), contentsOf(sides[1])
			dropReplaced(sides[0], ancestor, theirs)
			dropReplaced(sides[1], ancestor, ours)
		}
		branches = append(branches, sides...)
	}
	inSides, ok := in.typedInSides(unmerged.Result, text, branches)
	if !ok {
		return nil, false
	}
	return append(inSides, branches...), true
}

// typedInSides compares the two sides of a file with those that git wrote. It returns what is new,
// and takes out of the branches what git has shown of them and no side has any more.
func (in *Input) typedInSides(result, text string, branches []*model.StubFile) ([]*model.StubFile, bool) {
	textsByGit, _ := git.ConflictSides(result)
	textsNow, _ := git.ConflictSides(text)
	if slices.Equal(textsByGit, textsNow) {
		return nil, true
	}
	byGit, gitParses := in.readVersions(textsByGit...)
	now, nowParses := in.readVersions(textsNow...)
	if !gitParses || !nowParses {
		return nil, false
	}
	before, after := contentsOf(byGit...), contentsOf(now...)
	for _, branch := range branches {
		dropReplaced(branch, before, after)
	}
	for i, side := range now {
		// What one side has from the other was typed too, if the sides can still be told apart.
		if len(now) == len(byGit) {
			dropKnown(side, contentsOf(byGit[i]))
		} else {
			dropKnown(side, before)
		}
	}
	return now, true
}

// typedInAncestors returns what a person has typed in the ancestor's parts of the conflicts, which the
// diff3 style shows. It reports false if something was typed there that cannot be read.
func (in *Input) typedInAncestors(unmerged git.Unmerged, text string) (typed []*model.StubFile, ok bool) {
	byGit := git.ConflictAncestors(unmerged.Result)
	// Git's own result may be in another style. So the real ancestors count as known too, and so do
	// the sides, whose common lines are in these versions as well.
	known, _ := git.ConflictSides(text)
	known = append(known, byGit...)
	for _, v := range unmerged.Inputs {
		known = append(known, v.Base)
	}
	for _, ancestor := range git.ConflictAncestors(text) {
		if slices.Contains(byGit, ancestor) {
			continue
		}
		files, parses := in.readVersions(ancestor)
		if !parses && hasNewLine(ancestor, known) {
			return nil, false
		}
		typed = append(typed, files...)
	}
	if len(typed) == 0 {
		return nil, true
	}
	for _, text := range known {
		version, _ := in.readVersions(text)
		contents := contentsOf(version...)
		for _, f := range typed {
			dropKnown(f, contents)
		}
	}
	return typed, true
}

// hasNewLine reports whether a text has some line more often than any of the others has.
func hasNewLine(text string, others []string) bool {
	unexplained := countLines(text)
	for _, other := range others {
		has := countLines(other)
		maps.DeleteFunc(unexplained, func(line string, n int) bool { return has[line] >= n })
	}
	return len(unexplained) > 0
}

func countLines(text string) map[string]int {
	counts := map[string]int{}
	for line := range strings.Lines(text) {
		counts[line]++
	}
	return counts
}

// readVersions passes over empty texts. It returns nothing unless all of the others parse.
func (in *Input) readVersions(texts ...string) (files []*model.StubFile, ok bool) {
	for _, text := range texts {
		if strings.TrimSpace(text) == "" {
			continue
		}
		tree, problem := gofile.Parse(in.Path, text)
		if problem != nil {
			return nil, false
		}
		files = append(files, in.read(tree, nil))
	}
	return files, true
}

// DropOutdated settles the stubs that a merge in progress has left in two files, as when one
// branch has moved a type and the other has changed an edit. Of two different edits, the one that
// the common ancestor had already is taken out. Any input of the package serves to read that.
func DropOutdated(files []*model.StubFile, in *Input) {
	rivals := rivalEdits(files)
	if len(rivals) == 0 {
		return
	}
	base, _ := in.readVersions(git.AncestorFiles(filepath.Dir(in.Path), headerPrefix)...)
	ancestor := contentsOf(base...)
	isNew := func(stub *model.Stub) bool { return !ancestor.hasEditsOf(stub) }
	for _, stubs := range rivals {
		if !slices.ContainsFunc(stubs, isNew) {
			continue
		}
		for _, stub := range slices.DeleteFunc(stubs, isNew) {
			dropEdits(stub)
		}
	}
}

// rivalEdits returns the groups of edited stubs that share an id, and are not all alike.
func rivalEdits(files []*model.StubFile) [][]*model.Stub {
	byID := map[string][]*model.Stub{}
	for _, f := range files {
		for _, stub := range f.Stubs {
			if stub.Edited() {
				byID[stub.ID] = append(byID[stub.ID], stub)
			}
		}
	}
	var rivals [][]*model.Stub
	for _, stubs := range byID {
		if slices.ContainsFunc(stubs[1:], func(other *model.Stub) bool { return !sameEdits(stubs[0], other) }) {
			rivals = append(rivals, stubs)
		}
	}
	return rivals
}
