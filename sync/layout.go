package sync

import (
	"cmp"
	"path/filepath"
	"slices"
	"strings"

	"github.com/autostub/autostub/internal/model"
)

// outFile is a stub file as it is to be.
type outFile struct {
	source     *model.Source // nil if that is gone
	sourceName string
	replaces   []*model.StubFile // those whose comments and imports it takes over
	path       string

	contents []*stub
	after    map[*stub][]*ownCode
	extra    []*ownCode
	archive  []*model.Entry
	warnings []warning
	precious bool // it holds a person's work
}

// move says that a person's work goes from one file to another.
type move struct {
	from *model.StubFile
	to   *outFile
}

func (p *planner) moved(from *model.StubFile, to *outFile) {
	to.precious = true
	if m := (move{from, to}); len(p.moves) == 0 || p.moves[len(p.moves)-1] != m {
		p.moves = append(p.moves, m)
	}
}

// layOut decides which file everything goes to.
func (p *planner) layOut() {
	p.outOf, p.heirs = map[*model.Source]*outFile{}, map[*model.StubFile]*outFile{}
	for _, s := range p.stubs {
		f := p.fileOf(s.source)
		f.contents = append(f.contents, s)
		for _, old := range s.rivals {
			if old.Edited() {
				p.moved(old.File, f)
			}
		}
		if s.frozen {
			p.moved(s.old.File, f)
		}
	}
	for _, old := range p.oldFiles {
		f := p.successor(old)
		if f.replaces = append(f.replaces, old); len(old.Preamble)+len(old.PackageDoc) > 0 || slices.ContainsFunc(old.Imports, isOwnImport) {
			p.moved(old, f)
		}
	}
	p.layOutOwnCode()
	p.layOutArchive()
	for _, f := range p.files {
		slices.SortStableFunc(f.contents, p.inSourceOrder)
	}
	p.nameFiles()
}

// isOwnImport reports whether an import line is a person's work in itself.
func isOwnImport(imp *model.Import) bool {
	return imp.Name == "_" || imp.Path == "C" || imp.Above+imp.After != ""
}

func (p *planner) fileOf(src *model.Source) *outFile {
	if p.outOf[src] == nil {
		p.outOf[src] = p.newFile(src, filepath.Base(src.Path))
	}
	return p.outOf[src]
}

func (p *planner) newFile(src *model.Source, sourceName string) *outFile {
	f := &outFile{source: src, sourceName: sourceName, after: map[*stub][]*ownCode{}}
	p.files = append(p.files, f)
	return f
}

// successor gives the file that takes over from an old one: that of its source, also under a new
// name. A file whose source is gone stays by itself.
func (p *planner) successor(old *model.StubFile) *outFile {
	if p.heirs[old] != nil {
		return p.heirs[old]
	}
	var heir *outFile
	if src := p.sources[old.Source]; src != nil {
		heir = p.fileOf(src)
	} else if src := p.renamedSource(old); src != nil {
		heir = p.fileOf(src)
	} else if heir = first(p.files, func(f *outFile) bool { return f.source == nil && f.sourceName == filepath.Base(old.Source) }); heir == nil {
		heir = p.newFile(nil, filepath.Base(old.Source))
	}
	p.heirs[old] = heir
	return heir
}

// renamedSource gives the new file that all of an old one's stubs have gone to, or nil. For a
// file of another package, any file that one of them has gone to will do.
func (p *planner) renamedSource(old *model.StubFile) (src *model.Source) {
	for _, o := range p.olds {
		switch {
		case o.File != old || o.taker == nil:
		case o.from != p:
			return o.taker.source
		case src != nil && o.taker.source != src:
			return nil
		default:
			src = o.taker.source
		}
	}
	if src != nil && slices.ContainsFunc(p.StubFiles, func(f *model.StubFile) bool { return f.Source == src.Path }) {
		return nil
	}
	return src
}

// inSourceOrder puts the methods that a type does not declare after it, and after those of an interface.
func (p *planner) inSourceOrder(a, b *stub) int {
	position := func(s *stub) model.Place {
		d := s.decl
		switch {
		case s.frozen && (d == nil || d.Interface != nil || d.File != s.source):
			d = first(s.source.Decls, func(d *model.Decl) bool { return d.Name == s.old.key.owner })
		case d == nil:
			d = s.owner.decl
		case d.Interface != nil:
			d = d.Interface
		}
		if d == nil {
			return model.Place{}
		}
		return model.Place{Line: d.Line, Column: d.Column}
	}
	return position(a).Compare(position(b))
}

// nameFiles lets the files with a source choose first, and of those the ones whose natural name is free.
func (p *planner) nameFiles() {
	p.files = slices.DeleteFunc(p.files, func(f *outFile) bool { return len(f.contents)+len(f.archive) == 0 && !f.holdsOwnCode() })
	slices.SortFunc(p.files, func(a, b *outFile) int {
		return cmp.Or(compareBools(a.source == nil, b.source == nil), cmp.Compare(a.sourceName, b.sourceName))
	})
	given := map[string]bool{}
	taken := func(name string) bool {
		return given[strings.ToLower(name)] || p.Home.TakenFiles[strings.ToLower(name)]
	}
	for _, lastResort := range []bool{false, true} {
		for _, f := range p.files {
			stem, suffix := strings.TrimSuffix(f.sourceName, ".go"), p.Settings.FileSuffix
			if strings.HasSuffix(stem, "_test") && !strings.HasSuffix(suffix, "_test.go") {
				suffix = strings.TrimSuffix(suffix, ".go") + "_test.go"
			}
			for f.path == "" && lastResort && taken(stem+suffix) {
				stem += "_auto"
			}
			if f.path == "" && !taken(stem+suffix) {
				given[strings.ToLower(stem+suffix)], f.path = true, filepath.Join(p.Home.Dir, stem+suffix)
			}
		}
	}
}

func (f *outFile) holdsOwnCode() bool {
	return len(f.extra) > 0 || slices.ContainsFunc(f.replaces, func(old *model.StubFile) bool {
		return len(old.Preamble)+len(old.PackageDoc) > 0 || slices.ContainsFunc(old.Imports, isOwnImport)
	})
}
