package sync

import (
	"slices"
	"strings"

	"github.com/autostub/autostub/internal/gotext"
	"github.com/autostub/autostub/internal/model"
)

// listAwaited looks at all packages, since a method may be inherited from another one.
func (r *run) listAwaited() {
	r.awaited = map[string]bool{}
	for _, p := range r.planners {
		for _, old := range p.olds {
			if old.promoted() && p.waitsInArchive(old) {
				r.awaited[old.ownID()] = true
			}
		}
	}
}

// waitsInArchive reports whether an edit is in the archive after the run, from where it can come back.
func (p *planner) waitsInArchive(old *oldStub) bool {
	return old.taker == nil && old.Edited() && (old.Entry == nil || !p.run.options.Clean)
}

// chooseMarkers settles which declarations have a marker after the run.
func (p *planner) chooseMarkers() {
	p.marked = make(map[*model.Decl]bool, len(p.ids))
	edited := p.editedDecls()
	for d := range p.ids {
		has := p.markerOf[d] != nil
		switch {
		case !d.File.Markable || p.Settings.Markers == model.NoStubs || p.isFrozen(d):
			p.marked[d] = has
		case !d.Mirrored:
			p.marked[d] = has && (edited[d] || d.Skipped != "" && p.Settings.Markers == model.AllStubs)
		default:
			p.marked[d] = edited[d] || p.alwaysMarks(d) || has && p.Settings.Markers == model.AllStubs
		}
		if has && !p.marked[d] && p.run.awaited[p.ids[d]] {
			p.marked[d], p.obliged = true, true
		}
	}
}

// alwaysMarks reports whether a declaration is due a marker even if nobody has edited its stub.
func (p *planner) alwaysMarks(d *model.Decl) bool {
	return p.Settings.Markers == model.AllStubs && d.Mirrored && d.File.Markable && !d.Site.Fragile
}

// editedDecls gives the declarations that an edit has to find again after a rename.
func (p *planner) editedDecls() map[*model.Decl]bool {
	edited := map[*model.Decl]bool{}
	for _, s := range p.stubs {
		if !s.edited() && len(s.ownFields) == 0 && (s.family == nil || s.owner != nil || len(s.family.own) == 0) {
			continue
		}
		if edited[s.decl] = true; s.owner != nil {
			edited[s.owner.decl] = true
		}
		if s.member != nil {
			for _, origin := range s.member.Origins {
				edited[origin] = true
			}
		}
	}
	ids, owners := p.soughtByArchive()
	for d, id := range p.ids {
		if !d.Mirrored && (ids[id] || isType(d.Kind) && owners[d.Name]) {
			edited[d] = true
		}
	}
	return edited
}

// soughtByArchive gives the ids that archived edits come back to, and the names of their methods' types.
func (p *planner) soughtByArchive() (ids, owners map[string]bool) {
	ids, owners = map[string]bool{}, map[string]bool{}
	for _, old := range p.olds {
		if p.waitsInArchive(old) {
			ids[old.id], owners[old.key.owner] = true, true
		}
	}
	for _, own := range p.chunks {
		if own.goesWith != nil {
			ids[own.goesWith.id] = true
		} else if e := own.entry; e != nil && !e.returned && !e.outdated && !p.run.options.Clean {
			ids[e.Owner] = true
		}
	}
	return ids, owners
}

// idOf gives a stub's id. That of an inherited method is its type's id, and then the id of its
// declaration if that is marked, else its name.
func (p *planner) idOf(s *stub) string {
	switch {
	case s.frozen:
		return s.old.id
	case s.decl != nil:
		return p.ids[s.decl]
	case s.member != nil:
		for _, origin := range s.member.Origins {
			if home := p.run.bySource[origin.File]; home != nil && home.marked[origin] {
				return p.idOf(s.owner) + "." + home.ids[origin]
			} else if home == nil && len(origin.Markers) > 0 {
				return p.idOf(s.owner) + "." + origin.Markers[0].ID
			}
		}
	}
	return p.idOf(s.owner) + "." + s.name
}

func (p *planner) writeMarkers() {
	if p.Settings.Markers == model.NoStubs {
		return
	}
	for _, src := range p.Sources {
		if !src.Markable {
			continue
		}
		e := &markerEditor{Source: src}
		kept := make(map[*model.Marker]bool, len(src.Markers))
		for _, d := range src.Decls {
			if p.marked[d] {
				kept[p.markerOf[d]] = true
			}
		}
		for _, d := range src.Decls {
			if !p.marked[d] || p.markerOf[d] != nil {
				continue
			}
			// The marker of a copy, or of a deleted neighbour, gets the new id where it stands.
			spare := first(d.Markers, func(m *model.Marker) bool { return !kept[m] })
			if kept[spare] = true; spare != nil {
				e.replace(spare, p.ids[d])
			} else {
				e.insert(d.Site, p.ids[d])
			}
		}
		e.removeAllBut(kept)
		if change, ok := e.change(); ok {
			p.result.sourceChanges = append(p.result.sourceChanges, change)
		}
	}
}

// markerEditor changes the markers of one source file.
type markerEditor struct {
	*model.Source
	edits []gotext.Edit
	// fragile is set once gofmt may want other white space around a change.
	fragile bool
}

func (e *markerEditor) replace(marker *model.Marker, id string) {
	start := marker.Start + strings.LastIndex(e.Text[marker.Start:marker.End], marker.ID)
	e.edits = append(e.edits, gotext.Edit{Start: start, End: start + len(marker.ID), Text: id})
}

func (e *markerEditor) insert(site model.Site, id string) {
	eol := "\n"
	if end := strings.LastIndexByte(e.Text[:site.Offset], '\n'); end > 0 && e.Text[end-1] == '\r' {
		eol = "\r\n"
	}
	line := site.Indent + model.MarkerPrefix + id + eol
	again := len(e.edits) > 0 && e.edits[len(e.edits)-1].Start == site.Offset // a spec with several names
	switch {
	case site.Inline:
		line = eol + line + site.Indent
	case site.Spacer && site.Indent == "" && !again:
		line = "//" + eol + line
	}
	e.edits = append(e.edits, gotext.Edit{Start: site.Offset, End: site.Offset, Text: line})
	if site.Brace > 0 && !slices.ContainsFunc(e.edits, func(other gotext.Edit) bool { return other.Start == site.Brace }) {
		e.edits = append(e.edits, gotext.Edit{Start: site.Brace, End: site.Brace, Text: eol})
	}
	e.fragile = e.fragile || site.Fragile
}

// removeAllBut takes each run of unwanted markers out, with its spacer if nothing else needs that.
func (e *markerEditor) removeAllBut(kept map[*model.Marker]bool) {
	for i := 0; i < len(e.Markers); i++ {
		if kept[e.Markers[i]] {
			continue
		}
		start := e.Markers[i].Start
		for i+1 < len(e.Markers) && !kept[e.Markers[i+1]] && e.Markers[i+1].Start == e.Markers[i].End {
			i++
		}
		end := e.Markers[i].End
		before, after := e.Text[:start], e.Text[end:]
		atTopLevel := e.Text[start] == '/'
		for _, spacer := range []string{"\n//\n", "\n//\r\n"} {
			if atTopLevel && strings.HasSuffix(before, spacer) && (!strings.HasPrefix(after, "//") || strings.HasPrefix(after, "//line ")) {
				start -= len(spacer) - 1
			}
		}
		e.edits = append(e.edits, gotext.Edit{Start: start, End: end})
		e.fragile = e.fragile || !atTopLevel || after == "" || after[0] == '\r' || after[0] == '\n'
	}
}

// change keeps a file that was gofmt-clean that way, whatever its line ends.
func (e *markerEditor) change() (model.Change, bool) {
	if len(e.edits) == 0 {
		return model.Change{}, false
	}
	text := gotext.Splice(e.Text, e.edits)
	if e.fragile {
		text = gotext.KeepFormatted(e.Text, text)
	}
	return model.Change{Path: e.Path, Old: gotext.Bytes(e.Text), New: text}, true
}
