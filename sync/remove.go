package sync

import (
	"errors"
	"slices"

	"github.com/autostub/autostub/internal/edit"
	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/sync/internal/layout"
	"github.com/autostub/autostub/sync/internal/marker"
)

// Remove plans taking autostub out of a project: markers, stub files and runtime. It plans
// nothing if a package could not be read or, without force, if a stub file holds a person's work.
func Remove(project *model.Project, force bool) *model.Plan {
	plan := &model.Plan{Notes: slices.Clone(project.Notes)}
	for _, pkg := range project.Packages {
		if pkg.Broken {
			plan.Notes = append(plan.Notes, pkg.Notes...)
		} else {
			removeFrom(plan, pkg, force)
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

func removeFrom(plan *model.Plan, pkg *model.Package, force bool) {
	for i, f := range pkg.StubFiles {
		losses := lossesIn(f)
		if !force {
			plan.Notes = append(plan.Notes, losses...)
		}
		// A file in conflict is read as several.
		if i == 0 || pkg.StubFiles[i-1].Path != f.Path {
			plan.Changes = append(plan.Changes, model.Change{Path: f.Path, Old: edit.Bytes(f.Text), Precious: len(losses) > 0})
		}
	}
	changes, err := marker.Removal(pkg)
	if note, failed := errors.AsType[model.Note](err); failed {
		plan.Notes = append(plan.Notes, note)
	}
	plan.Changes = append(plan.Changes, changes...)
}

// lossesIn returns an error for each thing that a person wrote in a stub file.
func lossesIn(f *model.StubFile) []model.Note {
	var notes []model.Note
	add := func(line int, what string) {
		at := model.Place{Path: f.Path, Line: line}
		notes = append(notes, model.NewNote(model.Error, "remove-loses-edit", at, "%s would be lost; --force removes it all the same", what))
	}
	if layout.HasOwnHead(f) || len(f.Altered) > 0 {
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
	return notes
}
