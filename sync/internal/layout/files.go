package layout

import (
	"cmp"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/sync/internal/match"
)

// Layout is the stub files of one package, as they are to be.
type Layout struct {
	Files  []*File
	Notes  []model.Note
	Status []model.Status // of the archive entries that stay
	// Returned and Erased count the archive entries that go.
	Returned, Erased int
	// HoldsEdits is set if an entry that stays has an edit, which a declaration elsewhere may claim.
	HoldsEdits bool
}

// File is a stub file as it is to be.
type File struct {
	Path       string
	Source     *model.Source // nil if that is gone
	SourceName string
	// Replaces holds the old files whose comments and imports it takes over.
	Replaces []*model.StubFile

	Stubs []*Stub
	After map[*Stub][]*match.CodeMatch // the person's code among the stubs
	Extra []*match.CodeMatch
	// Duplicates holds the second copies of code that the file has.
	Duplicates []*model.Chunk
	Archive    Archive
	// TakesFrom holds the old files from which it gets a person's work, outside its archive.
	TakesFrom []*model.StubFile

	inTest bool
}

// Options are what [Arrange] needs beside the stubs.
type Options struct {
	Renames Renames
	// ID returns the id that a stub is written with.
	ID  func(*match.Stub) string
	Now time.Time
}

// fileKey tells the new files apart. The source is nil if it is gone.
type fileKey struct {
	source     *model.Source
	sourceName string
	inTest     bool
}

// arranger builds one Layout.
type arranger struct {
	Layout
	Options
	set        *Set
	target     *match.Target
	sources    map[string]*model.Source
	byKey      map[fileKey]*File
	archivedIn map[entryKey]*File
	// renamed holds what renamedSource has found.
	renamed map[*model.StubFile]*model.Source
}

// Arrange decides which file everything goes to.
func Arrange(set *Set, options Options) Layout {
	a := &arranger{
		Options:    options,
		set:        set,
		target:     set.Target,
		sources:    match.SourcesByPath(set.Target.Package),
		byKey:      map[fileKey]*File{},
		archivedIn: map[entryKey]*File{},
		renamed:    map[*model.StubFile]*model.Source{},
	}
	for _, s := range set.Stubs {
		f := a.fileOf(s.Stub)
		f.Stubs = append(f.Stubs, s)
		for _, old := range s.Candidates {
			if old.Edited() {
				f.takeFrom(old.File)
			}
		}
		if s.Frozen {
			f.takeFrom(s.Old.File)
		}
	}
	for _, old := range a.target.OldFiles {
		f := a.replacementOf(old)
		f.Replaces = append(f.Replaces, old)
		if HasOwnHead(old) {
			f.takeFrom(old)
		}
	}
	a.arrangeOwnCode()
	a.arrangeArchives()
	a.Files = slices.DeleteFunc(a.Files, (*File).isEmpty)
	for _, f := range a.Files {
		slices.SortStableFunc(f.Stubs, func(a, b *Stub) int { return a.position().Compare(b.position()) })
	}
	a.nameFiles()
	return a.Layout
}

func (f *File) takeFrom(old *model.StubFile) {
	if !slices.Contains(f.TakesFrom, old) {
		f.TakesFrom = append(f.TakesFrom, old)
	}
}

func (f *File) isEmpty() bool {
	return len(f.Stubs)+len(f.Archive.Entries)+len(f.Extra) == 0 && !slices.ContainsFunc(f.Replaces, HasOwnHead)
}

// HasOwnHead reports whether a stub file has comments or imports that are a person's work in themselves.
func HasOwnHead(f *model.StubFile) bool {
	isOwn := func(imp *model.Import) bool { return imp.Name == "_" || imp.Path == "C" || imp.Above+imp.After != "" }
	return len(f.Preamble)+len(f.PackageDoc) > 0 || slices.ContainsFunc(f.Imports, isOwn)
}

// fileOf returns the file of a stub.
func (a *arranger) fileOf(s *match.Stub) *File {
	return a.file(s.Source, filepath.Base(s.Source.Path), s.InTest)
}

func (a *arranger) file(source *model.Source, sourceName string, inTest bool) *File {
	isTestAnyway := isTestName(sourceName) || isTestName(a.target.Settings.FileSuffix)
	key := fileKey{source, sourceName, inTest || isTestAnyway}
	if a.byKey[key] == nil {
		a.byKey[key] = &File{Source: source, SourceName: sourceName, inTest: key.inTest, Archive: newArchive(a.Now)}
		a.Files = append(a.Files, a.byKey[key])
	}
	return a.byKey[key]
}

// replacementOf returns the file that takes over from an old one.
func (a *arranger) replacementOf(old *model.StubFile) *File {
	return a.fileBeside(old, a.target.IsTestFile(old))
}

// fileBeside returns a file of an old one's source, also if that has a new name. A file whose source
// is gone stays by itself.
func (a *arranger) fileBeside(old *model.StubFile, inTest bool) *File {
	source := a.sources[old.Source]
	if source == nil {
		if _, known := a.renamed[old]; !known {
			a.renamed[old] = a.renamedSource(old)
		}
		source = a.renamed[old]
	}
	if source == nil {
		return a.file(nil, filepath.Base(old.Source), inTest)
	}
	return a.file(source, filepath.Base(source.Path), inTest)
}

// renamedSource returns the new source file that all of an old file's stubs have gone to, or nil.
// For a file of another package, any file that one of them has gone to will do.
func (a *arranger) renamedSource(f *model.StubFile) *model.Source {
	var source *model.Source
	var from *model.Package
	for _, old := range a.target.OldStubs {
		switch {
		case old.File != f || old.To == nil:
		case old.From.Dir != a.target.Dir:
			return old.To.Source
		case source != nil && old.To.Source != source:
			return nil
		default:
			source, from = old.To.Source, old.From
		}
	}
	if source != nil && slices.ContainsFunc(from.StubFiles, func(other *model.StubFile) bool { return other.Source == source.Path }) {
		return nil // it has its own stub file, so it is not new
	}
	return source
}

// position returns where a stub sorts in its file. The methods that a type does not declare come
// after it, and after those of an interface.
func (s *Stub) position() model.Place {
	d := s.Decl
	standsAlone := d != nil && d.Interface == nil && d.File == s.Source
	switch {
	case s.Frozen && !standsAlone:
		i := slices.IndexFunc(s.Source.Decls, func(d *model.Decl) bool { return d.Name == s.Old.Subject.Owner })
		if i < 0 {
			return model.Place{}
		}
		d = s.Source.Decls[i]
	case d == nil:
		d = s.Owner.Decl
	case d.Interface != nil:
		d = d.Interface
	}
	return model.Place{Line: d.Line, Column: d.Column}
}

// nameFiles lets the files with a source choose first, and of those the ones whose natural name is
// free. Names that differ only in case count as one, as they do on some disks.
func (a *arranger) nameFiles() {
	rank := func(f *File) int {
		if f.Source == nil {
			return 1
		}
		return 0
	}
	slices.SortStableFunc(a.Files, func(f, g *File) int {
		return cmp.Or(cmp.Compare(rank(f), rank(g)), cmp.Compare(f.SourceName, g.SourceName))
	})
	home := a.target.Home
	given := map[string]bool{}
	tryName := func(f *File, infix string) {
		name := a.fileName(f, infix)
		if key := strings.ToLower(name); !given[key] && !home.TakenFiles[key] {
			given[key] = true
			f.Path = filepath.Join(home.Dir, name)
		}
	}
	for _, f := range a.Files {
		tryName(f, "")
	}
	for _, f := range a.Files {
		for infix := "_auto"; f.Path == ""; infix += "_auto" {
			tryName(f, infix)
		}
	}
}

func (a *arranger) fileName(f *File, infix string) string {
	suffix := a.target.Settings.FileSuffix
	if f.inTest && !isTestName(suffix) {
		suffix = strings.TrimSuffix(suffix, ".go") + "_test.go"
	}
	return strings.TrimSuffix(f.SourceName, ".go") + infix + suffix
}
