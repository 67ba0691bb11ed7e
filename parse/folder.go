package parse

import (
	"io/fs"
	"path/filepath"
	"slices"
	"sync"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/parallel"
	"github.com/autostub/autostub/internal/workspace"
	"github.com/autostub/autostub/internal/workspace/goast"
	"github.com/autostub/autostub/internal/workspace/gofile"
	"github.com/autostub/autostub/internal/workspace/platform"
	"github.com/autostub/autostub/parse/internal/demand"
)

// folder is one folder of Go files. A synced one is parsed whole; any other is only outlined.
type folder struct {
	dir, path string
	standard  bool
	immutable bool // it is in the standard library or the module cache

	// Set by the walk, so not for a dependency outside it.
	module   *workspace.Module
	settings *model.Settings
	runtime  string // its import path
	parent   *folder
	children []*folder
	entries  []fs.DirEntry
	hasGo    bool
	summary  *model.Summary // if it is known to be in step
	synced   bool

	// Set if the project has stubs on demand.
	scan   *model.Scan
	uses   []demand.Use // of this package's stubs
	offers []demand.Offer

	// Set when it is read.
	once           sync.Once
	name           string
	files          []*file
	stubs          []*stubText
	isRuntime      bool
	importsRuntime bool
	notes          []model.Note
	broken         bool // a file does not parse
	partial        bool // and not even its types can be told
	// taken holds the names in each source file, tests and ignored files too, by package name.
	taken map[string][][]string

	// These are read through declares, typesNamed and their kin. A folder with outlines fills them
	// bit by bit, under mu.
	declared                       map[string]bool
	types, methods, funcs, aliases map[string][]*decl
	outlines                       []*outlined
	everyOutline                   func() []*outlined // also reads the files that were put off
	largeFiles                     []*file
	mu                             sync.Mutex
}

// read reads a folder's files, unless that has been done.
func (l *loader) read(f *folder) {
	f.once.Do(func() {
		if f.entries == nil {
			f.entries, _ = l.ws.List(f.dir)
		}
		var inputs []fs.DirEntry
		for _, entry := range f.entries {
			// No other package can see into tests.
			if workspace.IsInput(entry) && (f.synced || !workspace.IsTestName(entry.Name())) {
				inputs = append(inputs, entry)
			}
		}
		now, putOff := f.putOffPlatformFiles(inputs)
		contents := readFiles(l.ws, f, now)
		if !slices.ContainsFunc(contents, content.isAlwaysBuilt) && len(putOff) > 0 {
			contents, putOff = readFiles(l.ws, f, inputs), nil // only they tell the package's name
		}
		f.gather(contents)
		f.findName()
		f.indexDecls()
		f.everyOutline = f.outlinesWith(l.ws, putOff)
	})
}

func readFiles(ws *workspace.Workspace, f *folder, entries []fs.DirEntry) []content {
	return parallel.Map(entries, func(entry fs.DirEntry) content { return readFile(ws, f, entry) })
}

// gather joins what the files turned out to be.
func (f *folder) gather(contents []content) {
	nameCount := 0
	for _, c := range contents {
		if c.file != nil {
			nameCount += len(c.names)
		}
	}
	f.declared = make(map[string]bool, nameCount)
	f.taken = map[string][][]string{}
	for _, c := range contents {
		f.isRuntime = f.isRuntime || c.isRuntime
		f.importsRuntime = f.importsRuntime || c.importsRuntime
		f.taken[c.packageName] = append(f.taken[c.packageName], c.names)
		if c.stub != nil {
			f.stubs = append(f.stubs, c.stub)
		}
		if c.outlined != nil {
			f.outlines = append(f.outlines, c.outlined)
		}
		if c.file != nil {
			f.files = append(f.files, c.file)
			for _, name := range c.names {
				f.declared[name] = true
			}
		}
		if c.problem != nil {
			f.notes = append(f.notes, *c.problem)
		}
		if c.problem != nil && c.problem.Level == model.Error {
			f.broken = true
			f.partial = f.partial || c.file == nil
		}
	}
}

// findName takes the package's name from the files of an ordinary build, if it has any.
func (f *folder) findName() {
	var first *file
	for _, src := range f.files {
		switch {
		case src.Test:
		case !platform.Ordinary(src.Condition):
			if f.name == "" {
				f.name = src.Package
			}
		case first == nil:
			first, f.name = src, src.Package
		case src.Package != first.Package && platform.Compatible(src.Condition, first.Condition):
			f.broken = true
			f.notes = append(f.notes, model.NewNote(model.Error, "package-mismatch", model.Place{Path: src.Path, Line: src.packageLine},
				"this is package %s, but %s is package %s", src.Package, filepath.Base(first.Path), first.Package))
			return
		}
	}
}

// decls yields the declarations of the files that were parsed.
func (f *folder) decls(yield func(*decl) bool) {
	for _, src := range f.files {
		for _, d := range src.decls {
			if !yield(d) {
				return
			}
		}
	}
}

// indexDecls indexes types and funcs by name, and methods by the type that their receiver stands for.
func (f *folder) indexDecls() {
	f.types, f.methods = map[string][]*decl{}, map[string][]*decl{}
	f.funcs, f.aliases = map[string][]*decl{}, map[string][]*decl{}
	for _, src := range f.files {
		if src.deferred != nil {
			f.largeFiles = append(f.largeFiles, src)
		}
	}
	for d := range f.decls {
		if d.spec != nil {
			f.types[d.Name] = append(f.types[d.Name], d)
		}
		if d.Kind == model.Func {
			f.funcs[d.Name] = append(f.funcs[d.Name], d)
		}
		if name := d.aliasedName(); name != "" {
			f.aliases[name] = append(f.aliases[name], d)
		}
	}
	// Only now is it known which receivers are aliases.
	for d := range f.decls {
		if d.Kind == model.Method && d.Interface == nil {
			d.Owner = f.behindAliases(d.Owner)
			f.methods[d.Owner] = append(f.methods[d.Owner], d)
		}
	}
}

// behindAliases returns the name of the package's type that a name stands for.
func (f *folder) behindAliases(name string) string {
	for range gofile.MaxNesting { // aliases in broken code may form a cycle
		variants := f.types[name]
		if len(variants) != 1 || !variants[0].isAlias() {
			break
		}
		target := goast.BaseName(variants[0].spec.Type)
		if target == "" {
			break
		}
		name = target
	}
	return name
}

// hostsStubs reports whether the folder holds stub files of the folder above.
func (f *folder) hostsStubs() bool {
	if !f.synced {
		return f.summary != nil && f.summary.HostsStubs
	}
	return slices.ContainsFunc(f.stubs, func(s *stubText) bool { return s.ofParent })
}
