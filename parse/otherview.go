package parse

import "github.com/autostub/autostub/internal/model"

// A package's stubs can be in two packages at once: its own, and a sub-package. The two spell types
// differently, and can hold different declarations, so the folder is resolved once for each.

// addOtherView resolves the folder again, for a value of stubPackage, and for the top-level
// declarations with these names. Nil stands for all.
func (r *resolver) addOtherView(stubPackage string, candidates map[string]bool) {
	other := newResolver(r.loader, r.own.unresolvedCopy())
	other.candidates = candidates
	other.inputs = r.inputs
	other.findHome(stubPackage)
	other.selectDecls()
	other.warnOfUntidyModule()

	r.pkg.Other = other.pkg
	r.pkg.Notes = append(r.pkg.Notes, other.pkg.Notes...)
	other.pkg.Notes = nil
	r.borrowedInputs = union(r.borrowedInputs, other.borrowedInputs)
	r.incomplete = r.incomplete || other.incomplete
	for i, src := range r.own.files {
		for j, d := range src.Decls {
			twin := other.own.files[i].Decls[j]
			d.Twin, twin.Twin = twin, d
		}
	}
}

// addViewForSkipped lets the package's own tests have the stubs that its sub-package cannot hold,
// such as that of an unexported interface.
func (r *resolver) addViewForSkipped() {
	skipped := map[string]bool{}
	for d := range r.own.decls {
		if d.Owner == "" && (d.Skipped != "" || d.file.hiddenFromHome) {
			skipped[d.Name] = true
		}
	}
	if len(skipped) == 0 {
		return
	}
	r.addOtherView("", skipped)
	for d := range r.pkg.Other.Decls {
		if d.Mirrored {
			return
		}
	}
	r.pkg.Other = nil
	for d := range r.own.decls {
		d.Twin = nil
	}
}

// unresolvedCopy returns the folder as it was read. The copy shares the syntax, and has
// declarations of its own.
func (f *folder) unresolvedCopy() *folder {
	c := &folder{
		dir: f.dir, path: f.path, module: f.module, settings: f.settings, runtime: f.runtime, entries: f.entries,
		uses: f.uses, synced: true,
		name: f.name, stubs: f.stubs, taken: f.taken, declared: f.declared,
	}
	for _, src := range f.files {
		c.files = append(c.files, src.unresolvedCopy(c))
	}
	c.indexDecls()
	return c
}

func (f *file) unresolvedCopy(in *folder) *file {
	c := new(*f)
	c.folder, c.decls, c.hiddenFromHome = in, nil, false
	c.Source = new(*f.Source)
	c.Mirrored = f.Mirrored || f.hiddenFromHome
	c.Imports, c.Decls = nil, nil
	if f.deferred != nil {
		c.deferred = new(*f.deferred)
		c.deferred.parsed = map[deferredKey][]*decl{}
	}

	var lastType *decl // an interface's methods follow it
	for _, d := range f.decls {
		twin := new(*d)
		twin.file, twin.methods = c, nil
		twin.Decl = &model.Decl{
			File: c.Source, Kind: d.Kind, Name: d.Name, Owner: d.Owner, Line: d.Line, Column: d.Column,
			Markers: d.Markers, Site: d.Site, Compact: d.Compact,
		}
		if d.spec != nil {
			twin.Kind = kindOfType(d.spec)
			lastType = twin
		}
		if d.Interface != nil {
			twin.Interface = lastType.Decl
			lastType.methods = append(lastType.methods, twin)
		}
		c.decls = append(c.decls, twin)
		c.Decls = append(c.Decls, twin.Decl)
	}
	return c
}
