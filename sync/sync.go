// Package sync matches declarations to their stubs and plans the new files. It does no I/O and
// does not change the project that it is given, so the same input gives the same plan.
package sync

import (
	"slices"
	"time"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/parallel"
)

// Options are the choices of one run.
type Options struct {
	// Now is the time stamp of what this run archives.
	Now time.Time
	// Clean empties the archives of all but what this run archives.
	Clean bool
}

// Plan works out the changes that bring a project's stubs in step with its source. A package
// that could not be read is left as it is, and has a note of level Error.
func Plan(project *model.Project, options Options) *model.Plan {
	r := &run{Project: project, options: options, bySource: map[*model.Source]*planner{}}
	for _, pkg := range project.Packages {
		p := &planner{Package: pkg, run: r}
		if r.planners = append(r.planners, p); pkg.Broken {
			continue
		}
		for _, src := range pkg.Sources {
			r.bySource[src] = p
		}
	}
	// Each phase may look at what the earlier ones decided in any package.
	r.each((*planner).takeStock)
	r.emigrate()
	r.each((*planner).identify)
	r.each(func(p *planner) {
		p.listStubs()
		p.nameStubs()
		p.embed()
	})
	r.listAwaited()
	r.each((*planner).chooseMarkers)
	r.each(func(p *planner) {
		p.listRenames()
		p.listReshapes()
		p.layOut()
		p.writeFiles()
		p.writeMarkers()
	})
	return r.assemble()
}

// run is the state of one call of Plan.
type run struct {
	*model.Project
	options  Options
	planners []*planner
	bySource map[*model.Source]*planner
	awaited  map[string]bool // the ids of the methods that an archived edit of an inherited one needs
}

func (r *run) each(phase func(*planner)) {
	parallel.Each(len(r.planners), func(i int) {
		if p := r.planners[i]; !p.Broken {
			phase(p)
		}
	})
}

// planner plans one package. Its fields are grouped by the phase that fills them in.
type planner struct {
	*model.Package
	run *run

	sources  map[string]*model.Source // by path
	olds     []*oldStub
	chunks   []*ownCode
	entries  []*oldEntry
	oldFiles []*model.StubFile // those whose own content stays in this package, or came to it
	abroad   bool              // it exchanges stubs with another package

	ids      map[*model.Decl]string
	claims   map[string]*model.Decl
	markerOf map[*model.Decl]*model.Marker
	frozen   map[string]bool // the names of types whose stubs stay as they are

	stubs    []*stub
	byDecl   map[*model.Decl]*stub
	families map[string]*family
	names    map[string]bool // the top-level names in the new stub files
	embedded map[*model.Decl]bool
	marked   map[*model.Decl]bool
	obliged  bool // it keeps a marker for an archive that may be another package's

	renamed      map[oldName]string   // every name of the old stubs that lives on
	livesOn      map[oldName]*oldStub // and the stubs behind those names
	renamedTypes map[string]string    // in the source
	files        []*outFile
	outOf        map[*model.Source]*outFile
	heirs        map[*model.StubFile]*outFile
	goneTypes    map[oldName]*oldStub
	moves        []move
	result       result
}

// result is one package's part of the plan.
type result struct {
	stubChanges, sourceChanges []model.Change
	notes                      []model.Note
	status                     []model.Status
	renames                    []model.Rename
	reshapes                   []model.Reshape
	counts                     model.Counts
	imports                    []model.Dependency
	usesRuntime, holdsEdits    bool
	failed                     bool
}

func (p *planner) note(level model.Level, at model.Place, format string, args ...any) {
	p.result.notes = append(p.result.notes, model.Notef(level, at, format, args...))
}

func (p *planner) skip(at model.Place, name, why string) {
	p.note(model.Detail, at, "%s has no stub: %s", name, why)
	p.result.status = append(p.result.status, model.Status{Place: at, State: model.Skipped, Name: name, Detail: why})
}

// decls yields the declarations of the package, in order.
func (p *planner) decls(yield func(*model.Decl) bool) {
	for _, src := range p.Sources {
		for _, d := range src.Decls {
			if !yield(d) {
				return
			}
		}
	}
}

func isType(kind model.Kind) bool { return kind&(model.Interface|model.Concrete) != 0 }

// compatible reports whether an edit of one kind of stub can serve another.
func compatible(a, b model.Kind) bool {
	groups := []model.Kind{model.Interface | model.Concrete, model.Func | model.Method, model.Var | model.Const}
	return slices.ContainsFunc(groups, func(group model.Kind) bool { return a&group != 0 && b&group != 0 })
}

// first gives the first element that passes a test, or nil.
func first[T any](list []*T, test func(*T) bool) *T {
	if i := slices.IndexFunc(list, test); i >= 0 {
		return list[i]
	}
	return nil
}
