package match

import (
	"cmp"
	"slices"
	"strings"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/sync/internal/words"
)

// chooseOld settles which of its candidates a stub takes after: an edit beats a pristine stub, and
// of two edits the one that is most at home wins, unless the other is the same with lines added.
func chooseOld(s *Stub) {
	s.Old = slices.MinFunc(s.Candidates, func(a, b *StubMatch) int {
		return cmp.Or(
			trueFirst(s.isEdit(a), s.isEdit(b)),
			cmp.Compare(a.distrust(), b.distrust()),
			trueFirst(s.hasNameOf(a), s.hasNameOf(b)),
			trueFirst(a.File.Source == s.Source.Path, b.File.Source == s.Source.Path),
		)
	})
	for _, old := range s.Candidates {
		if old.distrust() == s.Old.distrust() && extends(old.Stub, s.Old.Stub) {
			s.Old = old
		}
	}
	for _, old := range s.Candidates {
		old.Superseded = old != s.Old && s.isEdit(old) && !covers(s.Old.Stub, old.Stub)
	}
}

// extends reports whether one body has all the lines of another, in order, and more.
func extends(longer, shorter *model.Stub) bool {
	if longer.Body == nil || shorter.Body == nil {
		return false
	}
	have, missing := strings.Split(longer.Body.Text, "\n"), strings.Split(shorter.Body.Text, "\n")
	if len(have) <= len(missing) {
		return false
	}
	for _, line := range have {
		if len(missing) > 0 && words.Equal(line, missing[0]) {
			missing = missing[1:]
		}
	}
	return len(missing) == 0
}

func trueFirst(a, b bool) int {
	switch {
	case a == b:
		return 0
	case a:
		return -1
	}
	return 1
}

// distrust orders old stubs by how little they are to be believed.
func (o *OldStub) distrust() int {
	switch {
	case o.Entry != nil:
		return 3
	case o.File.Spare:
		return 2
	case o.AsCode != nil:
		return 1
	}
	return 0
}

func (s *Stub) hasNameOf(old *StubMatch) bool {
	if s.Decl != nil {
		return old.SourceName == s.Decl.Name
	}
	return old.SourceName == s.MethodName
}

// covers reports whether one version says all that another says. A type's fields are merged one by one.
func covers(winner, loser *model.Stub) bool {
	coversText := func(mine, theirs string) bool { return theirs == "" || words.Equal(theirs, mine) }
	coversCode := func(mine, theirs *model.Code) bool {
		return theirs == nil || mine != nil && words.Equal(theirs.Text, mine.Text)
	}
	coversComments := coversText(winner.Doc, loser.Doc) && coversText(winner.Trailing, loser.Trailing)
	return coversComments && coversCode(winner.Body, loser.Body) && coversCode(winner.ValueType, loser.ValueType)
}

// mergeFields merges the person's fields from all versions of a type, the chosen one first.
func mergeFields(s *Stub) {
	if s.Old == nil {
		return
	}
	addFields(s, s.Old)
	for _, old := range s.Candidates {
		if old != s.Old {
			addFields(s, old)
		}
	}
}

// addFields adds the fields that a type lacks. A version with a field that does not fit goes to the archive.
func addFields(s *Stub, old *StubMatch) {
	earlier := s.OwnFields
	for _, field := range old.Fields {
		if slices.ContainsFunc(earlier, func(f OwnField) bool { return words.Equal(f.Code.Text, field.Code.Text) }) {
			continue
		}
		if slices.ContainsFunc(earlier, func(f OwnField) bool { return Overlap(f.Names, field.Names) }) {
			old.Superseded = true
			continue
		}
		s.OwnFields = append(s.OwnFields, OwnField{Chunk: field, In: old})
		for _, name := range field.Names {
			s.Family.Own[name] = true
		}
	}
}

// Overlap reports whether two lists share a name.
func Overlap(a, b []string) bool {
	return slices.ContainsFunc(a, func(name string) bool { return slices.Contains(b, name) })
}
