// Package demand finds the stubs that a project's code names, for stubs on demand.
//
// It works in two steps. First it scans each folder by itself, for mentions of names that may be
// stubs; only files whose text has such a name are parsed, and the cache keeps the result. Then it
// routes each mention to the package whose stub is meant. Whether that package can have the stub
// is for the caller to tell.
package demand

import (
	"cmp"
	"slices"
	"strings"
	"sync"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/parallel"
	"github.com/autostub/autostub/internal/stubfile"
	"github.com/autostub/autostub/internal/workspace"
	"github.com/autostub/autostub/internal/workspace/gofile"
	"github.com/autostub/autostub/internal/workspace/outline"
	"github.com/autostub/autostub/internal/workspace/platform"
)

// Use is one file's use of a name that a package's stubs should provide.
type Use struct {
	Name  string
	Where model.Placement
	At    model.Place
	// Package is the package clause of the file if the name has no qualifier, and else "".
	Package string
	// Unsure is set if the file does not parse, and so the name may be half typed.
	Unsure bool
}

// Offer is an import that a person's code in a stub file lacks.
type Offer struct {
	File   string
	Import model.ImportLine
}

// Index is the demand of a whole project.
type Index struct {
	ImportFixes []model.Change // they add the missing imports of stubs' packages
	Notes       []model.Note

	ws      *workspace.Workspace // as the files are scanned
	current *workspace.Workspace // as they are to be changed
	folders []*folder
	byDir   map[string]*folder
	byPath  map[string][]*folder     // modules outside a workspace may share a path
	byName  map[string][]destination // filled when it is first needed

	brokenFile func() *model.Note
}

// folder is a folder of the project, mirrored or not.
type folder struct {
	*workspace.Folder
	path     string
	settings *model.Settings
	mirrored bool // the run covers it
	scan     *model.Scan

	uses     []Use
	offers   []Offer
	declared map[string]bool // filled when it is first needed
	external map[string]bool // those of declared that the external tests declare

	gainsRuntime bool // the run adds an import of the runtime to one of its files
}

// Request says what a run covers.
type Request struct {
	Config    *model.Config
	Workspace *workspace.Workspace
	Mirrored  *workspace.Tree
}

// Open lists all of the project, also where the run mirrors only a part of it, and takes the scans
// that the cache has. [Index.Find] completes the index.
func Open(req Request) *Index {
	x := &Index{
		ws:      req.Workspace.BeforeRewrites(),
		current: req.Workspace,
	}
	x.brokenFile = sync.OnceValue(x.findBrokenFile)
	var mirrored, rest []*folder
	parallel.Do(
		func() { mirrored = x.recallFolders(req.Config, req.Mirrored.Folders, true) },
		func() { rest = x.recallFolders(req.Config, walkTheRest(req), false) },
	)
	x.indexFolders(append(mirrored, rest...))
	return x
}

// Find finds the uses of stubs. It takes the import paths of the runtimes that the mirrored folders use.
func (x *Index) Find(runtimes []string) {
	x.scanAll(runtimes)
	for _, f := range x.folders {
		for _, file := range f.scan.Files {
			x.route(f, file)
		}
	}
}

// walkTheRest walks the parts of the project that the run does not mirror. Whatever cannot be read
// there is for the sync of that part to report.
func walkTheRest(req Request) []*workspace.Folder {
	tops := req.Mirrored.OtherModules
	if req.Config.Dir != req.Config.Root {
		tops = []string{req.Config.Root}
	}
	folders := parallel.Map(tops, func(top string) []*workspace.Folder {
		tree, err := req.Workspace.Survey(top)
		if err != nil {
			return nil
		}
		return tree.Folders
	})
	return slices.Concat(folders...)
}

// recallFolders gives each folder its settings, and its scan if the cache has that.
func (x *Index) recallFolders(cfg *model.Config, walked []*workspace.Folder, mirrored bool) []*folder {
	return parallel.Map(walked, func(found *workspace.Folder) *folder {
		f := &folder{Folder: found, settings: cfg.SettingsFor(found.Dir), mirrored: mirrored, scan: x.ws.RecallScan(found.Dir)}
		if found.Module != nil {
			f.path = found.Module.ImportPath(found.Dir)
		}
		return f
	})
}

// indexFolders takes the first of the folders that have one path.
func (x *Index) indexFolders(folders []*folder) {
	x.byDir = make(map[string]*folder, len(folders))
	x.byPath = make(map[string][]*folder, len(folders))
	for _, f := range folders {
		if x.byDir[f.Dir] != nil {
			continue
		}
		x.folders = append(x.folders, f)
		x.byDir[f.Dir] = f
		if f.Module != nil {
			x.byPath[f.path] = append(x.byPath[f.path], f)
		}
	}
}

// scanAll scans the folders that the cache does not know.
//
// A helper in a stub file can have any name, and other packages may use it. Those names come from
// the scans themselves, so a scan that was made without one of them is made again. That happens only
// when a person adds or deletes an exported helper.
func (x *Index) scanAll(runtimes []string) {
	for range 2 {
		q := x.newQuery(runtimes)
		stale := slices.DeleteFunc(slices.Clone(x.folders), func(f *folder) bool { return f.scan != nil && f.scan.Key == q.key })
		if len(stale) == 0 {
			return
		}
		parallel.Each(len(stale), func(i int) {
			stale[i].scan = q.scan(x.ws, stale[i])
			x.ws.KeepScan(stale[i].Dir, stale[i].scan)
		})
	}
}

// moduleOf returns a folder's module with its requirements, which a survey leaves out, or nil.
func (x *Index) moduleOf(f *folder) *workspace.Module {
	module, _ := x.current.ModuleOf(f.Dir)
	return module
}

// Dirs returns the folders that were scanned. A change in any of them can change the demand.
func (x *Index) Dirs() []string {
	dirs := make([]string, len(x.folders))
	for i, f := range x.folders {
		dirs[i] = f.Dir
	}
	return dirs
}

// Scan returns what was found in a mirrored folder.
func (x *Index) Scan(dir string) *model.Scan { return x.byDir[dir].scan }

// Uses returns the uses of a mirrored folder's stubs, in the order of the project's files.
func (x *Index) Uses(dir string) []Use { return x.byDir[dir].uses }

// Offers returns the imports that the stub files in a mirrored folder lack.
func (x *Index) Offers(dir string) []Offer { return x.byDir[dir].offers }

// ImportsOf returns what the source files of a mirrored package import, sorted.
func (x *Index) ImportsOf(importPath string) []string {
	i := slices.IndexFunc(x.byPath[importPath], func(f *folder) bool { return f.mirrored })
	if i < 0 {
		return nil
	}
	var imports []string
	for _, path := range x.byPath[importPath][i].GoFiles() {
		text, _ := x.ws.Read(path)
		head := workspace.ReadHead(path, text)
		if head.Kind != workspace.Source || platform.Ignored(head.Condition) {
			continue
		}
		for _, quoted := range outline.Imports(text) {
			imports = append(imports, strings.Trim(quoted, `"`))
		}
	}
	return sortedSet(imports)
}

// ImportsRuntime reports whether a file in a mirrored folder imports a runtime, or is about to.
func (x *Index) ImportsRuntime(dir string) bool {
	f := x.byDir[dir]
	return len(f.scan.Runtimes) > 0 || f.gainsRuntime
}

// UsedOutside reports whether a file that the run does not cover imports a runtime.
func (x *Index) UsedOutside(runtime string) bool {
	return slices.ContainsFunc(x.folders, func(f *folder) bool {
		return !f.mirrored && slices.Contains(f.scan.Runtimes, runtime)
	})
}

// BrokenFile returns the syntax error of a test, or of another file that mentions a stub, or nil.
// The first call parses every test of the project.
func (x *Index) BrokenFile() *model.Note { return x.brokenFile() }

func (x *Index) findBrokenFile() *model.Note {
	var paths []string
	for _, f := range x.folders {
		for _, file := range f.scan.Files {
			// The sync merges the sides of a stub file's conflict, or else reports it.
			if file.Broken && !file.IsStubFile {
				paths = append(paths, file.Path)
			}
		}
		for _, path := range f.GoFiles() {
			if workspace.IsTestName(path) {
				paths = append(paths, path)
			}
		}
	}
	problems := make([]*model.Note, len(paths))
	parallel.Each(len(paths), func(i int) {
		text, err := x.ws.Read(paths[i])
		head := workspace.ReadHead(paths[i], text)
		if err == nil && head.Kind != workspace.StubFile && !platform.Ignored(head.Condition) {
			_, problems[i] = gofile.Parse(paths[i], text)
		}
	})
	return cmp.Or(problems...)
}

// SubPackageSetting returns the value of stubPackage that applies on demand.
func SubPackageSetting(settings *model.Settings) string {
	return cmp.Or(settings.StubPackage, "{package}stub")
}

// SubPackage returns the folder's name and the package's name that a value of stubPackage stands for.
func SubPackage(setting, sourcePackage string) (dirName, packageName string) {
	dirName = strings.ReplaceAll(setting, "{package}", sourcePackage)
	return dirName, strings.NewReplacer("-", "_", ".", "_").Replace(dirName)
}

// SourceNames returns the names of the declarations that a name may be the stub of, or the hook of
// a func's stub: OnParseStub belongs to OnParse if there is such a thing, and else to Parse.
func SourceNames(name, suffix string) []string {
	if !hasSuffix(name, suffix) {
		return nil
	}
	source := stubfile.SourceName(name, suffix)
	if hooked, isHook := stubfile.HookedName(source); isHook {
		return []string{source, hooked}
	}
	return []string{source}
}

// hasSuffix reports whether a name is another name with the suffix, and perhaps the underscores
// that a taken name gets.
func hasSuffix(name, suffix string) bool {
	source, ok := strings.CutSuffix(strings.TrimRight(name, "_"), suffix)
	return ok && source != ""
}
