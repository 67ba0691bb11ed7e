package proptest

import (
	"cmp"
	"path"
	"slices"
	"strings"

	"github.com/rogpeppe/go-internal/diff"

	"github.com/autostub/autostub/internal/model"
)

// sync runs autostub, and checks all that must hold afterwards.
func (h *history) sync() {
	h.logf("sync")
	if h.settings.UpdateTests {
		h.writeUsers()
	}
	h.save()
	h.reckon()
	followable := h.followable()
	h.notes = h.runToRest().Notes

	disk := h.readDisk()
	h.checkSource(disk)
	files := h.stubFiles(disk)
	h.findStubs(files)
	h.checkEdits(files)
	h.checkUsers(disk[usersFile], followable)

	for _, d := range h.decls {
		d.frozen = false
	}
	h.spoiled = map[*stub]bool{}
}

// syncHalfTyped syncs while a file is broken or embeds what cannot be found. No stub may change.
func (h *history) syncHalfTyped() {
	h.sync()
	d := h.free(func(d *decl) bool { return d.kind == interfaceKind && h.settings.mirrors(d) })
	if d == nil {
		return
	}
	name, good := d.file.path(), h.renderDecl(d)
	flaw := pick(h, []string{"\tMissing\n", "\tHalf(\n"})
	h.logf("sync with %q for the methods of %s", flaw, d)
	h.write(name, strings.Replace(h.saved[name], good, strings.Replace(good, h.renderMembers(d), flaw, 1), 1), h.crlf)
	before := h.readDisk()
	plan := h.run()
	if !slices.ContainsFunc(plan.Notes, func(n model.Note) bool { return n.Level == model.Error }) {
		h.failf("no error for half-typed code")
	}
	for name, text := range h.readDisk() {
		if text != before[name] {
			h.failf("half-typed code changes a file:\n%s", diff.Diff(name, []byte(before[name]), name, []byte(text)))
		}
	}
	h.write(name, h.saved[name], h.crlf)
}

// checkSource takes the markers on disk into the model. With them, it must give the very files.
func (h *history) checkSource(disk map[string]string) {
	var sources []*goFile
	for _, f := range h.files {
		if text, ok := disk[f.path()]; ok && withLF(text) != h.saved[f.path()] {
			sources = append(sources, h.parse(f.path(), text))
		}
		f.dangling = ""
	}
	if len(sources) > 0 && h.settings.Markers == "none" {
		h.failf("%s changed, with markers off", sources[0].name)
	}
	index := indexNodes(sources)
	for _, d := range h.where(anything) {
		at := address{folder: d.pkg().dir, name: d.name}
		if d.owner != nil {
			at.receiver = d.owner.name
		}
		if n, changed := index[at]; changed {
			d.marker = n.marker()
		}
		if d.marker == "" && h.settings.Markers == "all" && h.settings.mirrors(d) {
			h.failf("%s has no marker", d)
		}
	}
	for name, want := range h.render() {
		h.saved[name] = want
		if h.crlf {
			want = strings.ReplaceAll(want, "\n", "\r\n")
		}
		if disk[name] != want {
			h.failf("the source differs by more than markers:\n%s", diff.Diff(name, []byte(want), name, []byte(disk[name])))
		}
	}
}

// reckon works out, before a sync, which edits it can no longer be asked to keep in place or valid.
func (h *history) reckon() {
	for _, e := range h.edits {
		if e.decl == nil {
			continue
		}
		// Two changes of a signature at once may leave no way to pair its parts up.
		unpaired := e.decl.shape > e.shape+1 || e.decl.lossyShape > e.shape
		if unpaired && (e.usesParam || e.inReturn) {
			e.outdated = true
		}
		if unpaired && e.inReturn || h.hasStub(&e.stub) && !e.holds() {
			e.due = false
		}
		if other := e.usesStub; other != nil {
			apart := other.decl.pkg() != cmp.Or(e.host, e.decl).pkg()
			e.outdated = e.outdated || apart || !other.holds() || !h.hasStub(other) || !h.hasStub(&e.stub) || !e.due
		}
	}
}

// hasStub reports whether the source still calls for a stub.
func (h *history) hasStub(s *stub) bool {
	if s.host == nil {
		return s.decl.exists() && h.settings.mirrors(s.decl)
	}
	return s.host.exists() && h.settings.mirrors(s.host) && slices.Contains(h.methodSet(s.host), s.decl)
}

// checkEdits finds each edit, and ties it to the stub that it is on now.
func (h *history) checkEdits(files []*goFile) {
	for _, e := range h.edits {
		live, archived := occurrences(files, e.token)
		switch {
		case len(live) == 0 && !archived:
			h.failf("%s is lost", e.token)
		case len(live) > 1:
			h.failf("%s is in two places: %v", e.token, live)
		case len(live) == 0 && e.due && (e.decl == nil || h.hasStub(&e.stub)):
			h.failf("%s is in the archive, though nothing kept it from staying", e.token)
		case len(live) == 1 && e.decl != nil:
			h.retie(e, live[0])
		}
	}
}

func (h *history) retie(e *edit, at address) {
	if e.decl.isType() && at.name == e.token {
		at = address{folder: at.folder, name: at.receiver} // a person's method
	}
	i := slices.IndexFunc(h.stubs, func(s *stub) bool {
		return s.address() == at && s.decl == e.decl && (s.host == e.host || s.host == e.decl.owner)
	})
	if i < 0 && h.warnedAt("match-guessed", at.name) {
		// The sync named its guess, so the edit is the person's to move. It stays where it is.
		e.stub, e.due, e.outdated = stub{}, false, true
		return
	}
	if i < 0 {
		h.failf("%s belongs to %s, but is at %v", e.token, e.decl, at)
	}
	e.stub, e.due = *h.stubs[i], true
	if e.usesStub != nil && !e.outdated {
		e.usesStub = h.ownStub(e.usesStub.decl)
	}
}

// occurrences returns the declarations that have a token, and whether an archive has it.
func occurrences(files []*goFile, token string) (live []address, archived bool) {
	for _, f := range files {
		for from := 0; ; {
			i := strings.Index(f.text[from:], token)
			if i < 0 {
				break
			}
			at := from + i
			from = at + len(token)
			if line := f.text[strings.LastIndexByte(f.text[:at], '\n')+1:]; strings.HasPrefix(line, "//autostub:") {
				archived = true
			} else {
				live = append(live, f.addressAt(at))
			}
		}
	}
	return live, archived
}

func (f *goFile) addressAt(at int) address {
	for _, n := range f.nodes() {
		if n.start() <= at && at < offset(n.End()) {
			return n.address
		}
	}
	return address{folder: path.Dir(f.name)}
}

// warnedAt reports whether the last sync gave a note with this code and a line, which mentions a word.
func (h *history) warnedAt(code, word string) bool {
	return slices.ContainsFunc(h.notes, func(n model.Note) bool {
		return n.Code == code && n.Line > 0 && strings.Contains(n.Text, word)
	})
}
