package parse

import (
	"go/version"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/parse/internal/demand"
)

// resolver works out the planner's view of one package. To that end it follows names into the
// package's files and its dependencies. It serves one goroutine.
type resolver struct {
	*loader
	own *folder
	pkg *model.Package

	// candidates holds the top-level names that may be mirrored, or is nil for all.
	candidates map[string]bool

	inputs           map[*folder]bool // the folders that were read for it
	borrowedInputs   []string         // those that were read for the shapes that it has borrowed, sorted
	incomplete       bool             // something was missing, so the result may change while no input does
	inheritedImports map[string]bool

	// These are set only while it works out a shape to lend.
	lending    map[*decl]bool // the types whose shapes are waiting for this one
	cannotLend bool

	// These remember answers.
	qualifiers map[qualifierIn]*model.Import
	shapes     map[*decl]*shape
	signatures map[*decl]spelledSignature
	locks      map[*decl]bool
	outside    *folder // the package as its external tests see it
}

func newResolver(l *loader, f *folder) *resolver {
	r := &resolver{
		loader:           l,
		own:              f,
		inputs:           map[*folder]bool{f: true},
		inheritedImports: map[string]bool{},
		qualifiers:       map[qualifierIn]*model.Import{},
		shapes:           map[*decl]*shape{},
		signatures:       map[*decl]spelledSignature{},
		locks:            map[*decl]bool{},
	}
	r.pkg = &model.Package{
		Dir:            f.dir,
		Path:           f.path,
		Name:           f.name,
		ModuleDir:      l.cfg.Root,
		Settings:       f.settings,
		Runtime:        f.runtime,
		ImportsRuntime: f.importsRuntime,
		Declared:       f.declared,
		Notes:          f.notes,
		Broken:         f.broken,
		Context:        l.context(f),
		HostsStubs:     f.hostsStubs(),
	}
	model.Private(r.pkg).Lacks = l.lacksIn(f.module)
	if f.module != nil {
		r.pkg.ModuleDir = f.module.Dir
		r.pkg.NeedsGo121 = version.Compare(f.module.GoVersion, "go1.18") < 0
	}
	for _, src := range f.files {
		r.pkg.Sources = append(r.pkg.Sources, src.Source)
	}
	return r
}

func (r *resolver) note(note model.Note) { r.pkg.Notes = append(r.pkg.Notes, note) }

// inputFolders returns the folders whose files the package's stubs depend on, or nil if that is not known.
func (r *resolver) inputFolders() []string {
	if r.incomplete {
		return nil
	}
	return r.foldersRead()
}

// foldersRead leaves out the dependencies that cannot change.
func (r *resolver) foldersRead() []string {
	var dirs []string
	for input := range r.inputs {
		if input == r.own || !input.immutable {
			dirs = append(dirs, input.dir)
		}
	}
	slices.Sort(dirs)
	return union(slices.Compact(dirs), r.borrowedInputs)
}

// inSubPackage reports whether the stubs go to another package than their source.
func (r *resolver) inSubPackage() bool { return r.pkg.Home.Dir != r.own.dir }

// findHome settles where the stubs go, and which names are free there. stubPackage is a value of
// that setting, or "" for the package itself.
func (r *resolver) findHome(stubPackage string) {
	home := &r.pkg.Home
	home.Dir, home.Path, home.Name = r.own.dir, r.own.path, r.own.name
	homeFolder := r.own
	if stubPackage != "" && r.own.name != "" {
		dirName, packageName := demand.SubPackage(stubPackage, r.own.name)
		home.Dir = filepath.Join(r.own.dir, dirName)
		home.Path = path.Join(r.own.path, dirName)
		home.Name = packageName

		// The folder is read anew, since as a dependency its tests would be left out.
		homeFolder = &folder{dir: home.Dir, settings: r.own.settings, synced: true}
		r.read(homeFolder)
		r.inputs[homeFolder] = true
		if homeFolder.name != "" {
			home.Name = homeFolder.name
		}
	}
	home.Taken = homeFolder.takenNames(home.Name)
	home.TakenFiles = homeFolder.takenFiles(r.inSubPackage())
}

// takenNames returns the names that are declared in a package of the folder, or in any other that
// has a parsed file there, and so may get stubs too.
func (f *folder) takenNames(packageName string) map[string]bool {
	var lists [][]string
	for name, inFiles := range f.taken {
		if name == packageName || slices.ContainsFunc(f.files, func(src *file) bool { return src.Package == name }) {
			lists = append(lists, inFiles...)
		}
	}
	size := 0
	for _, names := range lists {
		size += len(names)
	}
	taken := make(map[string]bool, size)
	for _, names := range lists {
		for _, name := range names {
			taken[name] = true
		}
	}
	return taken
}

// takenFiles returns the names in the folder, in lower case, less those of the stub files that are
// being planned: its parent's, or else its own.
func (f *folder) takenFiles(forParent bool) map[string]bool {
	taken := make(map[string]bool, len(f.entries))
	for _, entry := range f.entries {
		taken[strings.ToLower(entry.Name())] = true
	}
	for _, stub := range f.stubs {
		if stub.ofParent == forParent {
			delete(taken, strings.ToLower(filepath.Base(stub.path)))
		}
	}
	return taken
}
