package sync

import (
	"slices"

	"github.com/autostub/autostub/internal/gotext"
	"github.com/autostub/autostub/internal/model"
)

// Remove plans taking autostub out of a project: markers, stub files and runtime. It plans
// nothing if a package could not be read or, without force, if a stub file holds a person's work.
func Remove(project *model.Project, force bool) *model.Plan {
	plan := &model.Plan{Notes: slices.Clone(project.Notes)}
	for _, pkg := range project.Packages {
		if pkg.Broken {
			plan.Notes = append(plan.Notes, pkg.Notes...)
			continue
		}
		for i, f := range pkg.StubFiles {
			work := personsWork(f)
			for _, w := range work {
				if !force {
					plan.Notes = append(plan.Notes, model.Notef(model.Error, w.Place, "%s would be lost; --force removes it all the same", w.Name))
				}
			}
			if i == 0 || pkg.StubFiles[i-1].Path != f.Path {
				plan.Changes = append(plan.Changes, model.Change{Path: f.Path, Old: gotext.Bytes(f.Text), Precious: len(work) > 0})
			}
		}
		for _, src := range pkg.Sources {
			if e := (&markerEditor{Source: src}); src.Markable {
				e.removeAllBut(nil)
				if change, ok := e.change(); ok {
					plan.Changes = append(plan.Changes, change)
				}
			}
		}
	}
	for _, runtime := range project.Runtimes {
		if !runtime.Shared {
			plan.Changes = append(plan.Changes, erase(runtime, nil)...)
		}
	}
	plan.Notes = model.SortNotes(plan.Notes)
	if slices.ContainsFunc(plan.Notes, func(n model.Note) bool { return n.Level == model.Error }) {
		plan.Changes = nil
	}
	return plan
}

// personsWork lists what a person wrote in a stub file.
func personsWork(f *model.StubFile) (work []model.Status) {
	add := func(line int, what string) {
		work = append(work, model.Status{Place: model.Place{Path: f.Path, Line: line}, Name: what})
	}
	if len(f.Preamble)+len(f.PackageDoc)+len(f.Altered) > 0 || slices.ContainsFunc(f.Imports, isOwnImport) {
		add(1, "your changes to this file")
	}
	for _, s := range f.Stubs {
		if s.Edited() || s.Altered {
			add(s.Line, "your edit of "+model.Qualified(s.Owner, s.Name))
		}
	}
	for _, chunk := range f.Chunks {
		add(chunk.Line, "your code")
	}
	for _, entry := range f.Archive {
		if entry.Stub == nil || entry.Stub.Edited() {
			add(entry.Line, "your archived edit of "+entry.Name)
		}
	}
	return work
}
