package parse

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/stubfile"
	"github.com/autostub/autostub/internal/workspace"
	"github.com/autostub/autostub/parse/internal/demand"
)

// openDemand starts the index of demand, if any mirrored folder has its stubs on demand.
func (l *loader) openDemand(tree *workspace.Tree) {
	isOnDemand := func(f *workspace.Folder) bool { return l.cfg.SettingsFor(f.Dir).OnDemand }
	if slices.ContainsFunc(tree.Folders, isOnDemand) {
		l.demand = demand.Open(demand.Request{Config: l.cfg, Workspace: l.ws, Mirrored: tree})
	}
}

// findDemand finds the stubs that the project's code names.
func (l *loader) findDemand() {
	if l.demand == nil {
		return
	}
	var runtimes []string
	for _, place := range l.runtimes {
		runtimes = append(runtimes, place.importPath)
	}
	slices.Sort(runtimes)
	l.demand.Find(runtimes)
	l.project.Folders = l.demand.Dirs()
	l.project.Notes = append(l.project.Notes, l.demand.Notes...)
	model.Private(l.project).ImportsOf = l.demand.ImportsOf
	model.Private(l.project).ImportFixes = l.demand.ImportFixes
	if len(l.demand.ImportFixes) > 0 {
		// A file that also gets a marker must get it in the text that has the import.
		l.ws = l.ws.With(l.demand.ImportFixes)
	}
	for _, f := range l.walked {
		f.scan = l.demand.Scan(f.dir)
		f.uses = l.demand.Uses(f.dir)
		f.offers = l.demand.Offers(f.dir)
	}
}

// isIdle reports whether a package on demand has no stubs and is to get none, so that it need not be parsed.
func (l *loader) isIdle(f *folder) bool {
	if !f.settings.OnDemand || len(f.uses) > 0 {
		return false
	}
	hasStubFiles := func(child *folder) bool { return child.scan.HasStubFiles }
	return !f.scan.HasTraces && !l.demand.ImportsRuntime(f.dir) && !slices.ContainsFunc(f.children, hasStubFiles)
}

// usesDigest changes whenever the uses of a package's stubs do. It covers their places too, since
// the notes about them are part of what the cache keeps.
func (f *folder) usesDigest() string {
	if len(f.uses)+len(f.offers) == 0 {
		return ""
	}
	sum := sha256.New()
	_, _ = fmt.Fprintln(sum, f.offers)
	for _, use := range f.uses {
		_, _ = fmt.Fprintln(sum, use.Name, use.Where, use.At, use.Package, use.Unsure)
	}
	return string(sum.Sum(nil))
}

// resolveOnDemand mirrors the declarations that may be wanted, and lists what asks for them. The
// planner makes the final choice, since it knows which old stub has which new name.
func (r *resolver) resolveOnDemand() {
	topLevel := r.own.topLevelDecls()
	uses := slices.DeleteFunc(slices.Clone(r.own.uses), r.own.declaresItself)
	r.listAsks(uses, topLevel)
	r.candidates = r.findCandidates(topLevel)
	r.selectDecls()
	if r.needsSubPackage(uses) {
		r.addOtherView(demand.SubPackageSetting(r.own.settings), r.candidates)
	}
	r.explainMissingStubs(uses, topLevel)
	r.holdStubsIfTestIsBroken(uses)
}

// topLevelDecls returns the declarations other than methods, by name.
func (f *folder) topLevelDecls() map[string][]*decl {
	byName := map[string][]*decl{}
	for d := range f.decls {
		if d.Owner == "" {
			byName[d.Name] = append(byName[d.Name], d)
		}
	}
	return byName
}

// declaresItself reports whether a use means something that a person has declared in the package,
// outside the stub files.
func (f *folder) declaresItself(use demand.Use) bool {
	return use.Where != model.InSubPackage && f.hasName(cmp.Or(use.Package, f.name), use.Name)
}

// hasName reports whether any file of one of the folder's packages declares a name.
func (f *folder) hasName(packageName, name string) bool {
	return slices.ContainsFunc(f.taken[packageName], func(names []string) bool { return slices.Contains(names, name) })
}

// sourcesOf returns the declarations that a name would be the stub or the hook of.
func (r *resolver) sourcesOf(name string, topLevel map[string][]*decl) []*decl {
	for i, source := range demand.SourceNames(name, r.own.settings.Suffix) {
		decls, isHook := topLevel[source], i > 0
		if len(decls) > 0 && (!isHook || decls[0].Kind == model.Func) {
			return decls
		}
	}
	return nil
}

// visibleSourcesOf leaves out the declarations whose stub a use could not see.
func (r *resolver) visibleSourcesOf(use demand.Use, topLevel map[string][]*decl) []*decl {
	packageName := r.own.name
	if use.Package != "" && use.Where != model.InSubPackage {
		packageName = use.Package
	}
	return slices.DeleteFunc(slices.Clone(r.sourcesOf(use.Name, topLevel)), func(d *decl) bool {
		return d.File.Package != packageName || d.File.Test && use.Where != model.InTest
	})
}

// listAsks lists the uses, and the names in a person's code in the stub files that may be stubs.
func (r *resolver) listAsks(uses []demand.Use, topLevel map[string][]*decl) {
	type key struct {
		name  string
		where model.Placement
		first *decl
	}
	var asks []model.Ask
	seen := map[key]bool{}
	add := func(ask model.Ask, decls []*decl) {
		k := key{name: ask.Name, where: ask.Where}
		if len(decls) > 0 {
			k.first = decls[0]
		}
		if seen[k] {
			return
		}
		seen[k] = true
		for _, d := range decls {
			ask.Decls = append(ask.Decls, d.Decl)
		}
		asks = append(asks, ask)
	}
	for _, use := range uses {
		add(model.Ask{Name: use.Name, Where: use.Where}, r.visibleSourcesOf(use, topLevel))
	}
	for _, name := range namesInOwnCode(r.pkg.StubFiles) {
		if decls := r.sourcesOf(name, topLevel); len(decls) > 0 && !r.isSourceName(name) {
			add(model.Ask{Name: name, Internal: true}, decls)
		}
	}
	slices.SortStableFunc(asks, func(a, b model.Ask) int { return cmp.Or(cmp.Compare(a.Name, b.Name), cmp.Compare(a.Where, b.Where)) })
	model.Private(r.pkg).Asks = asks
}

// isSourceName reports whether a bare name in a stub file means something of the source's. Stubs
// that keep their names are in a sub-package, where no bare name does.
func (r *resolver) isSourceName(name string) bool {
	return r.own.settings.Suffix != "" && r.pkg.Home.Taken[name]
}

// namesInOwnCode returns the names without a qualifier that a person's code uses but does not declare.
func namesInOwnCode(files []*model.StubFile) []string {
	var names []string
	for _, f := range files {
		for _, code := range f.OwnCode() {
			for _, ref := range code.Refs {
				if ref.Kind == model.Free || ref.Kind == model.Selected {
					names = append(names, ref.Name)
				}
			}
		}
	}
	return names
}

// findCandidates returns the names of the top-level declarations that the planner may want a stub
// for, or nil for all of them.
func (r *resolver) findCandidates(topLevel map[string][]*decl) map[string]bool {
	names := map[string]bool{}
	for _, ask := range model.Private(r.pkg).Asks {
		for _, d := range ask.Decls {
			names[d.Name] = true
		}
	}
	markers := map[string]bool{}
	for d := range r.own.decls {
		for _, marker := range d.Markers {
			names[cmp.Or(d.Owner, d.Name)] = true
			markers[marker.ID] = true
		}
	}
	for _, f := range r.pkg.StubFiles {
		for _, stub := range f.Stubs {
			name := stubfile.SourceName(cmp.Or(stub.Owner, stub.Name), f.Suffix)
			names[name] = true
			if stub.Owner == "" && topLevel[name] == nil && !markers[stub.ID] {
				return nil // it may have been renamed without a marker, to any name
			}
		}
		for _, chunk := range f.Chunks {
			if chunk.AsStub != nil || chunk.Owner != "" {
				names[stubfile.SourceName(cmp.Or(chunk.Owner, cmp.Or(chunk.Names...)), f.Suffix)] = true
			}
		}
	}
	return names
}

// needsSubPackage reports whether the planner may put a stub into the sub-package.
func (r *resolver) needsSubPackage(uses []demand.Use) bool {
	if r.own.name == "" {
		return false
	}
	if slices.ContainsFunc(uses, func(use demand.Use) bool { return use.Where == model.InSubPackage }) {
		return true
	}
	hasStub := map[string]bool{}
	for _, f := range r.pkg.StubFiles {
		if r.placementOf(f) == model.InSubPackage {
			return true
		}
		for _, stub := range f.Stubs {
			hasStub[stub.ID] = true
		}
	}
	// A marker without a stub may have come from another package, whose stub was in a sub-package.
	for d := range r.own.decls {
		if len(d.Markers) > 0 && d.Owner == "" && !hasStub[d.Markers[0].ID] {
			return true
		}
	}
	return false
}

func (r *resolver) placementOf(f *model.StubFile) model.Placement {
	switch {
	case filepath.Dir(f.Path) != r.own.dir:
		return model.InSubPackage
	case workspace.IsTestName(f.Path):
		return model.InTest
	}
	return model.InPackage
}

// holdStubsIfTestIsBroken keeps every stub while a test does not parse: the use may be in the part
// that is being typed. Only a package that could lose a stub pays for parsing all the tests.
func (r *resolver) holdStubsIfTestIsBroken(uses []demand.Use) {
	if !r.mayLoseStub(uses) {
		return
	}
	broken := r.demand.BrokenFile()
	if broken == nil {
		return
	}
	model.Private(r.pkg).AsksIncomplete = true
	r.incomplete = true
	r.note(model.NewNote(model.Info, "broken-test", broken.Place, "no unused stub is removed while this file does not parse: %s", broken.Text))
}

// mayLoseStub reports whether a pristine stub has no use that needs it where it is.
func (r *resolver) mayLoseStub(uses []demand.Use) bool {
	type placed struct {
		name  string
		where model.Placement
	}
	stays := map[placed]bool{}
	for _, use := range uses {
		stays[placed{use.Name, use.Where}] = true
	}
	for _, f := range r.pkg.StubFiles {
		where := r.placementOf(f)
		for _, stub := range f.Stubs {
			if stub.Edited() {
				stays[placed{cmp.Or(stub.Owner, stub.Name), where}] = true
			}
			for _, name := range stub.Embedded {
				stays[placed{name, where}] = true
			}
		}
	}
	return slices.ContainsFunc(r.pkg.StubFiles, func(f *model.StubFile) bool {
		where := r.placementOf(f)
		return slices.ContainsFunc(f.Stubs, func(stub *model.Stub) bool {
			return stub.Owner == "" && !stays[placed{stub.Name, where}] && !stays[placed{stub.Hook.Name, where}]
		})
	})
}
