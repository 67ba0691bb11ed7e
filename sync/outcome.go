package sync

import (
	"slices"
	"strings"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/stubfile"
	"github.com/autostub/autostub/internal/workspace/outline"
	"github.com/autostub/autostub/sync/internal/emit"
	"github.com/autostub/autostub/sync/internal/layout"
	"github.com/autostub/autostub/sync/internal/marker"
	"github.com/autostub/autostub/sync/internal/match"
)

// outcome is one package's part of the plan.
type outcome struct {
	*match.Package
	files                      []*emit.File
	stubChanges, sourceChanges []model.Change

	renames    []model.Rename
	reshapes   []model.Reshape
	notes      []model.Note
	status     []model.Status
	counts     model.Counts
	holdsEdits bool

	// dependsOnOthers is set if another package's stub files have shaped it, so no cache may keep it.
	dependsOnOthers bool
	// failure says why the package must be left as it is.
	failure error
}

// planPackage lays out and writes the stub files of a package, one input for each of its targets.
func planPackage(pkg *match.Package, inputs []emit.Input, markers marker.Choice) *outcome {
	out := &outcome{
		Package:         pkg,
		notes:           slices.Clone(pkg.Notes),
		dependsOnOthers: pkg.HasCrossPackageMoves || markers.DependsOnArchives(pkg),
	}
	for _, in := range inputs {
		out.failure = out.addTarget(in)
		if out.failure != nil {
			return out
		}
	}
	out.stubChanges = emit.Changes(pkg.StubFiles, out.files)
	out.sourceChanges, out.failure = markers.Changes(pkg)
	return out
}

func (out *outcome) addTarget(in emit.Input) error {
	arranged := layout.Arrange(in.Set, in.Options)
	for _, f := range arranged.Files {
		file, err := emit.Write(in, f)
		if err != nil {
			return err
		}
		out.files = append(out.files, file)
		out.notes = append(out.notes, file.Notes...)
		out.status = append(out.status, file.Status...)
		out.counts.Stubs += file.Counts.Stubs
		addChanged(&out.counts, file.Counts)
	}
	for _, skip := range slices.Concat(in.Set.Target.Skips, in.Set.Skips) {
		out.notes = append(out.notes, model.NewNote(model.Detail, "stub-skipped", skip.Place, "%s has no stub: %s", skip.Name, skip.Why))
		out.status = append(out.status, model.Status{Place: skip.Place, State: model.Skipped, Name: skip.Name, Detail: skip.Why})
	}
	out.notes = slices.Concat(out.notes, in.Set.Target.Notes, in.Renames.Notes, arranged.Notes)
	out.status = append(out.status, arranged.Status...)
	out.renames = append(out.renames, in.Renames.ForTests...)
	out.reshapes = append(out.reshapes, in.Renames.Reshapes...)
	out.holdsEdits = out.holdsEdits || arranged.HoldsEdits
	addChanged(&out.counts, model.Counts{Renamed: in.Renames.Count, Returned: arranged.Returned, Erased: arranged.Erased})
	return nil
}

// addChanged adds the counts of what a run changes.
func addChanged(sum *model.Counts, c model.Counts) {
	sum.Added += c.Added
	sum.Renamed += c.Renamed
	sum.Archived += c.Archived
	sum.Returned += c.Returned
	sum.Erased += c.Erased
}

// isInStep reports whether a later run may skip the package while its inputs stay the same.
func (out *outcome) isInStep() bool {
	return len(out.stubChanges)+len(out.sourceChanges) == 0 && out.Inputs != nil && !out.dependsOnOthers
}

// summary returns what the package adds to a plan beside its changes.
func (out *outcome) summary() *model.Summary {
	pkg := out.Package.Package
	s := &model.Summary{
		Dir:        pkg.Dir,
		Context:    pkg.Context,
		Notes:      slices.Concat(pkg.Notes, out.notes),
		Status:     out.status,
		Stubs:      out.counts.Stubs,
		Inputs:     pkg.Inputs,
		HostsStubs: pkg.HostsStubs,
		HoldsEdits: out.holdsEdits,
	}
	imports := sourceImports(pkg)
	usesRuntime := pkg.ImportsRuntime
	for _, f := range out.files {
		usesRuntime = usesRuntime || f.UsesRuntime || importsRuntime(f, pkg.Runtime)
		imports = append(imports, f.Imports...)
	}
	model.Private(s).Imports = imports
	if usesRuntime {
		s.Runtime = pkg.Runtime
	}
	for _, src := range pkg.Sources {
		if src.Mirrored {
			s.Matched = append(s.Matched, src.Path)
		}
	}
	return s
}

// importsRuntime reports whether a file imports a package of a runtime, as a helper may without any stub.
func importsRuntime(f *emit.File, runtime string) bool {
	return slices.ContainsFunc(outline.Imports(stubfile.AboveStubs(f.Text)), func(quoted string) bool {
		return strings.HasPrefix(strings.Trim(quoted, `"`)+"/", runtime+"/")
	})
}
