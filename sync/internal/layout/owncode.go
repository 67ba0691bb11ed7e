package layout

import (
	"slices"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/workspace/platform"
	"github.com/autostub/autostub/sync/internal/match"
	"github.com/autostub/autostub/sync/internal/words"
)

// placedCode is a person's code, and the file that it goes to.
type placedCode struct {
	*match.CodeMatch
	in *File
}

// arrangeOwnCode puts the person's code in its files. A merge or a kill can leave two copies of a
// declaration: the second is dropped, or archived if it differs. Stray files come last, and so lose.
func (a *arranger) arrangeOwnCode() {
	if len(a.target.OwnCode) == 0 {
		return
	}
	successors := map[*model.Stub]*Stub{}
	for _, old := range a.target.OldStubs {
		successors[old.Stub] = a.set.Named(old.To)
	}
	var regular, stray []*match.CodeMatch
	for _, code := range a.target.OwnCode {
		switch {
		case code.Entry != nil && !code.Stays():
		case a.isStray(code.File):
			stray = append(stray, code)
		default:
			regular = append(regular, code)
		}
	}
	placed := map[string][]placedCode{} // by each name that it declares; comments by ""
	for _, code := range append(regular, stray...) {
		next := placedCode{code, a.fileOfCode(code)}
		switch original := a.originalOf(next, placed); {
		case code.Fate == match.Archived:
			a.archiveCode(next.in, code, model.WithType)
		case original == nil:
			for _, name := range namesOf(code) {
				placed[name] = append(placed[name], next)
			}
			a.addCode(next.in, code, successors[code.After])
		case words.Equal(code.Code.Text, original.Code.Text):
			original.in.Duplicates = append(original.in.Duplicates, code.Chunk)
			original.in.takeFrom(code.File)
		default:
			a.archiveCode(original.in, code, model.Replaced)
		}
	}
}

func namesOf(code *match.CodeMatch) []string {
	if len(code.Names) == 0 {
		return []string{""}
	}
	return code.Names
}

// isStray reports whether a stub file is a spare copy, or has lost its source.
func (a *arranger) isStray(f *model.StubFile) bool { return f.Spare || a.sources[f.Source] == nil }

// originalOf returns the code from another old file of which this is a second copy, or nil.
func (a *arranger) originalOf(code placedCode, placed map[string][]placedCode) *placedCode {
	for _, name := range namesOf(code.CodeMatch) {
		for _, other := range placed[name] {
			if other.File == code.File || !code.declaresSameAs(other) {
				continue
			}
			wouldClash := name != "" && areBuiltTogether(other.in.Source, code.in.Source)
			if other.in == code.in || a.isStray(code.File) || wouldClash {
				return &other
			}
		}
	}
	return nil
}

// declaresSameAs compares two pieces of code that share a name, or have none.
func (code placedCode) declaresSameAs(other placedCode) bool {
	if len(code.Names) == 0 {
		return words.Equal(code.Code.Text, other.Code.Text)
	}
	return code.Owner == other.Owner || code.Family != nil && code.Family == other.Family
}

func areBuiltTogether(a, b *model.Source) bool {
	if a == nil || b == nil {
		return false
	}
	return a.Package == b.Package && platform.Compatible(a.Condition, b.Condition)
}

// fileOfCode leaves code where it is, except for a method that stood with its type or has no other home.
func (a *arranger) fileOfCode(code *match.CodeMatch) *File {
	if code.Family == nil {
		return a.fileBeside(code.File, code.InTest)
	}
	if code.OldType != nil && code.OldType.File == code.File {
		return a.fileOf(code.OldType.To)
	}
	if code.Entry == nil && slices.Contains(a.target.OldFiles, code.File) {
		if f := a.fileBeside(code.File, code.InTest); f.Source != nil {
			return f
		}
	}
	return a.fileOf(code.Family.Variants[0])
}

// addCode keeps code behind the stub that it followed, if that is in the same file.
func (a *arranger) addCode(f *File, code *match.CodeMatch, after *Stub) {
	f.takeFrom(code.File)
	if after == nil || !after.isWritten || a.fileOf(after.Stub) != f {
		f.Extra = append(f.Extra, code)
		return
	}
	if f.After == nil {
		f.After = map[*Stub][]*match.CodeMatch{}
	}
	f.After[after] = append(f.After[after], code)
}
