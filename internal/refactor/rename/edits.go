package rename

import (
	"go/token"
	"maps"
	"slices"

	"github.com/autostub/autostub/internal/edit"
	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/refactor/typecheck"
)

// fileEdits is what is to change in one file.
type fileEdits struct {
	names                   map[int]edit.Edit // by the offset at which they start
	addImports, dropImports []edit.Import
	packages                map[int]*model.Import // in a stub file, of the uses that start at these offsets
}

func (s *search) editsOf(f *typecheck.File) *fileEdits {
	if s.edits[f] == nil {
		s.edits[f] = &fileEdits{names: map[int]edit.Edit{}}
	}
	return s.edits[f]
}

func (s *search) rename(f *typecheck.File, v verdict) {
	if v.target.New != v.Name {
		s.replace(f, v.Pos(), v.End(), v.target.New)
	}
}

func (s *search) replace(f *typecheck.File, start, end token.Pos, text string) {
	if f.Linked {
		s.warn(start, codeLeft, "this should now read %s, but the file is a symbolic link and is left as it is", text)
		return
	}
	s.editsOf(f).names[s.Offset(start)] = edit.Edit{Start: s.Offset(start), End: s.Offset(end), New: text}
	s.followed = append(s.followed, s.Place(start))
}

// addToResult hands the edits of a stub file to the planner, and makes those of any other file.
func (s *search) addToResult(f *typecheck.File) {
	edits := s.edits[f]
	if edits == nil || len(edits.names) == 0 {
		return
	}
	if s.isPlanned(f) {
		s.result.InStubFiles[f.Path] = map[int]string{}
		for offset, e := range edits.names {
			s.result.InStubFiles[f.Path][offset] = e.New
		}
		s.result.Requalified[f.Path] = edits.packages
		return
	}
	text, err := edits.apply(f.Text())
	if err != nil {
		s.warn(f.Syntax().Package, codeLeft, "this file uses renamed stubs, but is left as it is: %v", err)
	} else if text != f.Text() {
		change := model.Change{Path: f.Path, Old: edit.Bytes(f.Text()), New: edit.Bytes(text), Precious: true}
		s.result.Changes = append(s.result.Changes, change)
	}
}

// apply returns the edited text, with the same line ends and byte order mark, and formatted if the old one was.
func (e *fileEdits) apply(old string) (string, error) {
	text, err := edit.Apply(old, slices.Collect(maps.Values(e.names)))
	if err != nil {
		return "", err
	}
	text, err = edit.MendImports(text, e.addImports, e.dropImports)
	if err != nil {
		return "", err
	}
	return edit.KeepFormatted(old, text), nil
}
