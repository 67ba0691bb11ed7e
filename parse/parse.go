// Package parse does all the reading of a run: it walks the tree, parses source and stub files,
// and works out what each stub should have. It goes by syntax alone, so the code need not compile.
package parse

import (
	"slices"
	"sync"
	"sync/atomic"

	"github.com/autostub/autostub/internal/locate"
	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/parallel"
	"github.com/autostub/autostub/internal/read"
)

// Load reads the project that cfg describes. Trouble with one package is a note in the result,
// and leaves the others usable; the error is for trouble with the whole.
func Load(cfg *model.Config) (*model.Project, error) {
	l := &loader{
		cfg:      cfg,
		memory:   cfg.Memory,
		locator:  locate.New(cfg.Dir),
		folders:  map[string]*folder{},
		runtimes: map[runtimeSetting]string{},
		project:  &model.Project{Config: cfg},
	}
	if l.memory == nil {
		l.memory = read.Direct{}
	}
	if err := l.walk(); err != nil {
		return nil, err
	}
	stale := l.readStale()
	l.project.Packages = make([]*model.Package, len(stale))
	parallel.Each(len(stale), func(i int) { l.project.Packages[i] = l.resolve(stale[i]) })
	l.findRuntimes()
	return l.project, nil
}

type loader struct {
	cfg        *model.Config
	memory     model.Memory
	locator    *locate.Locator
	project    *model.Project
	walked     []*folder
	passedOver []string // the folders of other modules
	// runtimes holds the import path that each value of the runtime setting stands for.
	runtimes map[runtimeSetting]string

	mu      sync.Mutex
	folders map[string]*folder // the walked ones, and the dependencies met so far

	names  parallel.Memo[string, string] // of packages, by folder
	places parallel.Memo[importFrom, string]
}

// readStale reads the walked folders that are not known to be in step, and those that their
// stubs may come from or go to.
func (l *loader) readStale() (stale []*folder) {
	parallel.Each(len(l.walked), func(i int) {
		if f := l.walked[i]; f.hasGo {
			f.summary = l.memory.Recall(f.dir, l.context(f))
		}
	})
	l.readAll(func(f *folder) bool { return f.hasGo && f.summary == nil })
	anyStale := slices.ContainsFunc(l.walked, func(f *folder) bool { return f.synced && len(f.files) > 0 })
	for grown := true; grown; {
		grown = l.readAll(func(f *folder) bool {
			return anyStale && f.summary != nil && f.summary.HoldsEdits ||
				f.hostsStubs() && f.parent != nil && f.parent.synced ||
				slices.ContainsFunc(f.children, func(child *folder) bool { return child.synced && child.hostsStubs() })
		})
	}
	for _, f := range l.walked {
		if f.synced {
			stale = append(stale, f)
		} else if f.summary != nil {
			l.project.Settled = append(l.project.Settled, f.summary)
		}
	}
	return stale
}

// readAll reports whether there was a folder to read.
func (l *loader) readAll(wanted func(*folder) bool) bool {
	var folders []*folder
	for _, f := range l.walked {
		if !f.synced && wanted(f) {
			folders = append(folders, f)
		}
	}
	var done atomic.Int64
	parallel.Each(len(folders), func(i int) {
		folders[i].synced = true
		l.read(folders[i])
		if l.cfg.Progress != nil {
			l.cfg.Progress(int(done.Add(1)), len(folders))
		}
	})
	return len(folders) > 0
}

// context sums up what a package's stubs depend on besides the settings and the Go files.
func (l *loader) context(f *folder) string {
	if f.module == nil {
		return l.locator.Release()
	}
	return l.locator.Release() + f.module.Digest + f.runtime
}

// immutable holds the folders of the standard library and the module cache, which a process that
// makes many runs need read only once.
var immutable parallel.Memo[string, *folder]

// dependency gives the folder of a package, outlined if it is not being synced.
func (l *loader) dependency(dir, importPath string) *folder {
	l.mu.Lock()
	f := l.folders[dir]
	if f == nil {
		if f = (&folder{dir: dir, path: importPath, standard: l.locator.Standard(dir)}); l.locator.Immutable(dir) {
			f = immutable.Get(l.locator.Release()+dir+" "+importPath, func() *folder { return f })
		}
		l.folders[dir] = f
	}
	l.mu.Unlock()
	l.read(f)
	return f
}

// resolve turns a folder into the planner's view of it.
func (l *loader) resolve(f *folder) *model.Package {
	r := newResolver(l, f)
	pkg := r.pkg
	r.findHome()
	r.readStubFiles()
	if !pkg.Broken {
		r.selectDecls()
	}
	if !r.incomplete {
		for input := range r.inputs {
			if input == f || !l.locator.Immutable(input.dir) {
				pkg.Inputs = append(pkg.Inputs, input.dir)
			}
		}
		slices.Sort(pkg.Inputs)
	}
	return pkg
}
