package parse

import (
	"go/ast"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/parallel"
	"github.com/autostub/autostub/internal/workspace"
	"github.com/autostub/autostub/internal/workspace/goast"
	"github.com/autostub/autostub/internal/workspace/outline"
	"github.com/autostub/autostub/internal/workspace/platform"
)

// folder is one folder of Go files. A synced one is parsed whole; any other is only outlined.
type folder struct {
	dir, path string
	standard  bool

	// Set by the walk, so not for a dependency outside it.
	module   *workspace.Module
	settings *model.Settings
	runtime  string
	parent   *folder
	children []*folder
	entries  []fs.DirEntry
	hasGo    bool
	summary  *model.Summary
	synced   bool

	once           sync.Once
	name           string
	files          []*file
	stubs          []*stubText
	isRuntime      bool
	importsRuntime atomic.Bool
	notes          []model.Note
	broken         bool // a file does not parse
	partial        bool // and not even its types can be told

	// These are read through typesNamed and its kin. A folder with outlines fills them under mu.
	types, methods, funcs, aliases map[string][]*decl
	outlines                       []*outlined
	mu                             sync.Mutex

	declared map[string]bool
	// taken holds the names in each source file, tests and ignored files too, by package name.
	taken map[string][][]string
}

// content is what one file turned out to be.
type content struct {
	packageName string
	names       []string // top-level ones, and methods as Type.Method
	file        *file    // nil for a file that is read for its names alone
	outlined    *outlined
	stub        *stubText
	isRuntime   bool
	problem     *model.Note
}

func (l *loader) read(f *folder) {
	f.once.Do(func() {
		if f.entries == nil {
			f.entries, _ = l.locator.List(f.dir)
		}
		inputs := slices.DeleteFunc(slices.Clone(f.entries), func(e fs.DirEntry) bool {
			return !workspace.IsInput(e) || !f.synced && strings.HasSuffix(e.Name(), "_test.go")
		})
		contents := make([]content, len(inputs))
		parallel.Each(len(inputs), func(i int) { contents[i] = l.readFile(f, inputs[i]) })
		f.gather(contents)
	})
}

func (l *loader) readFile(f *folder, entry fs.DirEntry) content {
	path := filepath.Join(f.dir, entry.Name())
	text, err := l.locator.Read(path)
	linked := entry.Type()&fs.ModeSymlink != 0
	if err != nil {
		note := workspace.Unreadable(path, err)
		if linked {
			note.Level = model.Warning // a link that leads nowhere holds nothing to lose
		}
		return content{problem: &note}
	}
	h := readHead(text)
	switch {
	case h.runtime > 0:
		return content{isRuntime: true}
	case h.headerLine > 0:
		return content{stub: newStubText(f, path, text, h)}
	case strings.HasSuffix(path, model.SpareSuffix):
		return content{}
	}
	if f.synced && f.runtime != "" && importsAny(text, f.runtime, f.runtime+"/is") {
		f.importsRuntime.Store(true)
	}
	src := &file{folder: f, generated: h.generated, Source: &model.Source{
		Path: path, Package: h.packageName, Test: strings.HasSuffix(path, "_test.go"),
		Condition: platform.And(h.condition, platform.OfFileName(path)),
		Mirrored:  f.synced && !h.ignored && f.selectsFile(path),
		Markable:  !h.generated && !linked,
	}}
	// A stub file without its head is the person's, and so are the markers in it.
	if src.disowned = f.synced && !src.Mirrored && !src.Test && strings.Contains(text, "\n"+model.StubsBanner); src.disowned {
		src.Markable = false
	}
	if platform.Ignored(src.Condition) || h.packageName == "documentation" || src.Test && !src.Mirrored {
		return content{packageName: h.packageName, names: namesIn(outline.Of(text))}
	}
	if !f.synced {
		return readOutline(src, text)
	}
	syntax, problem := parseGo(path, text)
	if problem != nil {
		// Other packages can still be synced if the damage is inside a function.
		c := readTypes(src, text)
		c.problem = problem
		return c
	}
	src.Text = text
	return content{packageName: h.packageName, file: src, names: src.index(syntax)}
}

func importsAny(text string, paths ...string) bool {
	imports := outline.Imports(text)
	return slices.ContainsFunc(paths, func(path string) bool { return slices.Contains(imports, `"`+path+`"`) })
}

// readTypes parses the imports, types and signatures of a file that does not parse as a whole.
func readTypes(src *file, text string) content {
	decls := outline.Of(text)
	var skeleton strings.Builder
	for _, d := range decls {
		if d.Keyword == "var" || d.Keyword == "const" || d.Keyword == "func" && (len(d.Names) == 0 || !ast.IsExported(d.Names[0])) {
			continue
		}
		skeleton.WriteString(textOf(d))
		skeleton.WriteByte('\n')
	}
	c := content{packageName: src.Package, names: namesIn(decls)}
	src.Mirrored = false
	var syntax *syntaxTree
	if syntax, c.problem = parseGo(src.Path, skeleton.String()); c.problem == nil {
		c.file = src
		src.index(syntax)
	}
	return c
}

func namesIn(decls []outline.Decl) (names []string) {
	for _, d := range decls {
		for _, name := range d.Names {
			if d.Keyword == "import" {
				names = append(names, model.Imported(name))
			} else if d.Keyword != "package" {
				names = append(names, strings.Clone(model.Qualified(d.Receiver, name))) // or the whole text would stay in memory
			}
		}
	}
	return names
}

func (f *folder) gather(contents []content) {
	f.types, f.methods, f.funcs = map[string][]*decl{}, map[string][]*decl{}, map[string][]*decl{}
	names := 0
	for _, c := range contents {
		if c.file != nil {
			names += len(c.names)
		}
	}
	f.aliases, f.declared, f.taken = map[string][]*decl{}, make(map[string]bool, names), map[string][][]string{}
	for _, c := range contents {
		f.isRuntime = f.isRuntime || c.isRuntime
		if c.stub != nil {
			f.stubs = append(f.stubs, c.stub)
		}
		if c.file != nil {
			f.files = append(f.files, c.file)
		}
		if c.problem != nil {
			f.notes = append(f.notes, *c.problem)
			f.broken = f.broken || c.problem.Level == model.Error
			f.partial = f.partial || c.problem.Level == model.Error && c.file == nil
		}
		if c.outlined != nil {
			f.outlines = append(f.outlines, c.outlined)
		}
		f.taken[c.packageName] = append(f.taken[c.packageName], c.names)
		for i := 0; c.file != nil && i < len(c.names); i++ {
			f.declared[c.names[i]] = true
		}
	}
	f.findName()
	f.fileDecls()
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
			f.notes = append(f.notes, model.Notef(model.Error, model.Place{Path: src.Path, Line: src.packageLine},
				"this is package %s, but %s is package %s", src.Package, filepath.Base(first.Path), first.Package))
			return
		}
	}
}

// fileDecls files types by name, and methods under the type that their receiver stands for.
func (f *folder) fileDecls() {
	for _, src := range f.files {
		for _, d := range src.decls {
			if d.spec != nil {
				f.types[d.Name] = append(f.types[d.Name], d)
				if name := aliasedName(d); name != "" {
					f.aliases[name] = append(f.aliases[name], d)
				}
			} else if d.Kind == model.Func {
				f.funcs[d.Name] = append(f.funcs[d.Name], d)
			}
		}
	}
	for _, src := range f.files {
		for _, d := range src.decls {
			if d.Kind == model.Method && d.Interface == nil {
				d.Owner = f.behindAliases(d.Owner)
				f.methods[d.Owner] = append(f.methods[d.Owner], d)
			}
		}
	}
}

func (f *folder) behindAliases(name string) string {
	for range maxNesting {
		variants := f.types[name]
		if len(variants) != 1 || !variants[0].spec.Assign.IsValid() || goast.BaseName(variants[0].spec.Type) == "" {
			break
		}
		name = goast.BaseName(variants[0].spec.Type)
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
