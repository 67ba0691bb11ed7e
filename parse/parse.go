// Package parse does all the reading of a run: it walks the tree, parses source and stub files,
// and works out what each stub should have. It goes by syntax alone, so the code need not compile.
package parse

import (
	"slices"
	"sync"
	"sync/atomic"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/parallel"
	"github.com/autostub/autostub/internal/workspace"
	"github.com/autostub/autostub/parse/internal/demand"
)

// Load reads the project that cfg describes. Trouble with one package is a note in the result,
// and leaves the others usable; the error is for trouble with the whole.
func Load(cfg *model.Config) (*model.Project, error) {
	l := &loader{
		cfg:        cfg,
		ws:         workspace.Open(cfg),
		folders:    map[string]*folder{},
		runtimes:   map[runtimeSetting]runtimePlace{},
		lentShapes: map[lentKey]*lentShape{},
		project:    &model.Project{Config: cfg},
	}
	if err := l.walk(); err != nil {
		return nil, err
	}
	stale := l.readStale()
	l.project.Packages = make([]*model.Package, len(stale))
	parallel.Each(len(stale), func(i int) { l.project.Packages[i] = l.resolve(stale[i]) })
	l.findRuntimes()
	l.warnIfNothingMatches()
	l.dropSyntax()
	return l.project, nil
}

// dropSyntax frees a third of a run's memory before the planner starts. The project keeps the
// loader alive, since it can still ask which names a package declares.
func (l *loader) dropSyntax() {
	l.lentShapes = nil
	for _, f := range l.walked {
		if f.synced {
			f.files, f.largeFiles, f.taken = nil, nil, nil
			f.types, f.methods, f.funcs, f.aliases = nil, nil, nil, nil
		}
	}
}

// loader is the state of one call of Load.
type loader struct {
	cfg           *model.Config
	ws            *workspace.Workspace
	project       *model.Project
	walked        []*folder
	modules       []*workspace.Module // of the walked folders
	runtimes      map[runtimeSetting]runtimePlace
	namedRuntimes map[string]*model.Runtime // by folder
	demand        *demand.Index             // nil unless some folder has its stubs on demand

	mu         sync.Mutex
	folders    map[string]*folder // the walked ones, and the dependencies met so far
	lentShapes map[lentKey]*lentShape
}

func (l *loader) addNote(note model.Note) { l.project.Notes = append(l.project.Notes, note) }

// readStale reads and returns the walked folders that are not known to be in step, and those that
// their stubs may come from or go to.
func (l *loader) readStale() []*folder {
	parallel.Each(len(l.walked), func(i int) {
		switch f := l.walked[i]; {
		case !f.hasGo:
		case l.isIdle(f):
			f.summary = &model.Summary{Dir: f.dir}
		default:
			f.summary = l.ws.Recall(f.dir, l.context(f))
		}
	})
	l.syncWhere(func(f *folder) bool { return f.hasGo && f.summary == nil })

	// A declaration in a changed package may claim an edit from any other package's archive.
	if slices.ContainsFunc(l.walked, func(f *folder) bool { return f.synced && len(f.files) > 0 }) {
		l.syncWhere(func(f *folder) bool { return f.summary != nil && f.summary.HoldsEdits })
	}
	for grown := true; grown; {
		grown = l.syncWhere((*folder).sharesStubsWithSynced)
	}

	var stale []*folder
	for _, f := range l.walked {
		if f.synced {
			stale = append(stale, f)
		} else if f.summary != nil {
			l.project.Settled = append(l.project.Settled, f.summary)
		}
	}
	return stale
}

// sharesStubsWithSynced reports whether the folder holds stub files of a synced one, or a synced
// one holds its stub files. Such a pair is planned together.
func (f *folder) sharesStubsWithSynced() bool {
	if f.hostsStubs() && f.parent != nil && f.parent.synced {
		return true
	}
	return slices.ContainsFunc(f.children, func(child *folder) bool { return child.synced && child.hostsStubs() })
}

// syncWhere reads the wanted folders that are not synced yet, and reports whether there was one.
func (l *loader) syncWhere(wanted func(*folder) bool) bool {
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
		return l.ws.Release() + f.usesDigest()
	}
	return l.ws.Release() + f.module.Digest + f.runtime + f.usesDigest()
}

// resolve turns a folder into the planner's view of it.
func (l *loader) resolve(f *folder) *model.Package {
	r := newResolver(l, f)
	if f.settings.OnDemand {
		r.findHome("") // a sub-package is for those who name it
	} else {
		r.findHome(f.settings.StubPackage)
	}
	r.readStubFiles()
	switch {
	case r.pkg.Broken:
	case f.settings.OnDemand:
		r.resolveOnDemand()
	default:
		r.selectDecls()
		if r.inSubPackage() {
			r.addViewForSkipped()
		}
	}
	r.warnOfUntidyModule()
	r.pkg.Inputs = r.inputFolders()
	return r.pkg
}
