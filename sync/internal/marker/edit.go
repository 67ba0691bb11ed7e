package marker

import (
	"slices"
	"strings"

	"github.com/autostub/autostub/internal/edit"
	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/stubfile"
	"github.com/autostub/autostub/sync/internal/match"
)

// Changes returns the changes that give a package's source files the chosen markers, and no others.
func (c Choice) Changes(pkg *match.Package) ([]model.Change, error) {
	if pkg.Settings.Markers == model.NoStubs {
		return nil, nil
	}
	return editSources(pkg.Package, c.byPackage[pkg].mark)
}

// Removal returns the changes that take all markers out of a package's source files.
func Removal(pkg *model.Package) ([]model.Change, error) {
	return editSources(pkg, func(e *editor) { e.removeAllBut(nil) })
}

func editSources(pkg *model.Package, change func(*editor)) ([]model.Change, error) {
	var changes []model.Change
	for _, src := range pkg.Sources {
		if !src.Markable {
			continue
		}
		e := &editor{Source: src}
		change(e)
		if len(e.edits) == 0 {
			continue
		}
		text, err := edit.Apply(src.Text, e.edits)
		if err != nil {
			return nil, model.NewNote(model.Error, "plan-failed", model.Place{Path: src.Path},
				"the package is left as it is, because its markers cannot be written: %v", err)
		}
		if e.needsGofmt {
			text = edit.KeepFormatted(src.Text, text)
		}
		changes = append(changes, model.Change{Path: src.Path, Old: edit.Bytes(src.Text), New: edit.Bytes(text)})
	}
	return changes, nil
}

func (c *packageChoice) mark(e *editor) {
	kept := make(map[*model.Marker]bool, len(e.Markers))
	var unmarked []*model.Decl
	for _, d := range e.Decls {
		if !c.marked[c.ids.ID(d)] {
			continue
		}
		if marker := c.ids.Marker(d); marker != nil {
			kept[marker] = true
		} else {
			unmarked = append(unmarked, d)
		}
	}
	for _, d := range unmarked {
		// The marker of a copy, or of a deleted neighbour, gets the new id where it stands.
		i := slices.IndexFunc(d.Markers, func(m *model.Marker) bool { return !kept[m] })
		if i >= 0 {
			kept[d.Markers[i]] = true
			e.replace(d.Markers[i], c.ids.ID(d))
		} else {
			e.insert(d.Site, c.ids.ID(d))
		}
	}
	e.removeAllBut(kept)
}

// editor collects the edits to the markers of one source file.
type editor struct {
	*model.Source
	edits []edit.Edit
	// needsGofmt is set once gofmt may want other white space around an edit.
	needsGofmt bool
}

func (e *editor) replace(marker *model.Marker, id string) {
	start := marker.Start + strings.LastIndex(e.Text[marker.Start:marker.End], marker.ID)
	e.edits = append(e.edits, edit.Edit{Start: start, End: start + len(marker.ID), New: id})
}

func (e *editor) insert(site model.Site, id string) {
	eol := e.lineEndBefore(site.Offset)
	line := site.Indent + stubfile.Marker(id) + eol
	isFirstOfList := len(e.edits) == 0 || e.edits[len(e.edits)-1].Start != site.Offset
	switch {
	case site.Inline:
		line = eol + line + site.Indent
	case site.Spacer && site.Indent == "" && isFirstOfList:
		line = "//" + eol + line
	}
	e.edits = append(e.edits, edit.Edit{Start: site.Offset, End: site.Offset, New: line})
	if site.Brace > 0 && !slices.ContainsFunc(e.edits, func(other edit.Edit) bool { return other.Start == site.Brace }) {
		e.edits = append(e.edits, edit.Edit{Start: site.Brace, End: site.Brace, New: eol})
	}
	e.needsGofmt = e.needsGofmt || site.Fragile
}

func (e *editor) lineEndBefore(offset int) string {
	if end := strings.LastIndexByte(e.Text[:offset], '\n'); end > 0 && e.Text[end-1] == '\r' {
		return "\r\n"
	}
	return "\n"
}

// removeAllBut takes out each run of adjacent markers that are not kept.
func (e *editor) removeAllBut(kept map[*model.Marker]bool) {
	var runs []edit.Edit
	for _, marker := range e.Markers {
		last := len(runs) - 1
		switch {
		case kept[marker]:
		case last >= 0 && runs[last].End == marker.Start:
			runs[last].End = marker.End
		default:
			runs = append(runs, edit.Edit{Start: marker.Start, End: marker.End})
		}
	}
	for _, run := range runs {
		e.remove(run.Start, run.End)
	}
}

// remove takes out lines of markers, with the "//" line above them if nothing else needs that.
func (e *editor) remove(start, end int) {
	before, after := e.Text[:start], e.Text[end:]
	atTopLevel := e.Text[start] == '/'
	endsComment := !strings.HasPrefix(after, "//") || strings.HasPrefix(after, "//line ")
	if spacer := "//" + e.lineEndBefore(start); atTopLevel && endsComment && strings.HasSuffix(before, "\n"+spacer) {
		start -= len(spacer)
	}
	e.edits = append(e.edits, edit.Edit{Start: start, End: end})
	leavesBlankLine := after == "" || after[0] == '\r' || after[0] == '\n'
	e.needsGofmt = e.needsGofmt || !atTopLevel || leavesBlankLine
}
