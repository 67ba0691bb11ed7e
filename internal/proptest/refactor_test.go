package proptest

import (
	"os"
	"slices"
	"strings"
)

// populate makes the module that every history starts from: two packages, with embedding within
// one and across both.
func (h *history) populate() {
	core, web := &pkg{"core", "core"}, &pkg{"web", "web"}
	h.packages = []*pkg{core, web}
	first, second, third := h.newFile(core), h.newFile(core), h.newFile(web)
	inner, outer, far := h.declare(interfaceKind, first), h.declare(interfaceKind, second), h.declare(interfaceKind, third)
	outer.embeds, far.embeds = []*decl{inner}, []*decl{pick(h, []*decl{inner, outer})}
	h.declare(structKind, first).generic = h.chance(4)
	h.declare(funcKind, first)
	h.declare(funcKind, second)
	h.declare(varKind, second)
	h.declare(funcKind, third)
}

func (h *history) newFile(p *pkg) *sourceFile {
	f := &sourceFile{pkg: p, name: h.newName("file") + ".go", unformatted: h.chance(6)}
	h.files = append(h.files, f)
	return f
}

func (h *history) someFile(p *pkg) *sourceFile {
	if h.chance(4) {
		return h.newFile(p)
	}
	return pick(h, filter(h.files, func(f *sourceFile) bool { return f.pkg == p }))
}

func (h *history) declare(k kind, f *sourceFile) *decl {
	d := h.newDecl(k, f, nil)
	if d.isType() {
		h.addMethodTo(d)
		h.addMethodTo(d)
	}
	return d
}

func (h *history) addMethodTo(owner *decl) *decl {
	if owner.kind == interfaceKind {
		return h.newDecl(methodKind, nil, owner)
	}
	return h.newDecl(methodKind, owner.file, owner)
}

func (h *history) newDecl(k kind, f *sourceFile, owner *decl) *decl {
	d := &decl{kind: k, file: f, owner: owner, documented: h.chance(3)}
	d.name = h.newName(strings.ToUpper(string(k[:1])))
	if d.hasSignature() {
		for range h.rand.IntN(3) {
			h.addParam(d)
		}
		for range h.rand.IntN(3) {
			h.addResult(d)
		}
	}
	h.decls = append(h.decls, d)
	return d
}

func (h *history) addParam(d *decl) {
	unused := filter(typePool, func(typ string) bool {
		return !slices.ContainsFunc(d.params, func(p param) bool { return p.typ == typ })
	})
	if len(unused) > 0 {
		d.params = slices.Insert(d.params, h.rand.IntN(len(d.params)+1), param{h.newName("p"), pick(h, unused)})
	}
}

func (h *history) addResult(d *decl) {
	if unused := filter(typePool, func(typ string) bool { return !slices.Contains(d.results, typ) }); len(unused) > 0 {
		d.results = slices.Insert(d.results, h.rand.IntN(len(d.results)+1), pick(h, unused))
	}
}

// free picks a declaration that may be refactored, and prefers one with an edited stub. It may give nil.
func (h *history) free(keep func(*decl) bool) *decl {
	free := h.where(func(d *decl) bool { return !h.isFrozen(d) && keep(d) })
	edited := filter(free, func(d *decl) bool {
		return slices.ContainsFunc(h.edits, func(e *edit) bool { return e.decl == d || e.host == d })
	})
	if len(edited) > 0 && !h.chance(3) {
		return pick(h, edited)
	}
	return pick(h, free)
}

func (h *history) isFrozen(d *decl) bool {
	return d.frozen || d.owner != nil && d.owner.frozen || slices.ContainsFunc(h.methods(d), func(m *decl) bool { return m.frozen })
}

func anything(*decl) bool { return true }

// isSettled reports whether a declaration, and its owner, have the marker, name and signature of their stubs.
func (h *history) isSettled(d *decl) bool {
	own := h.ownStub(d)
	return own != nil && d.marker != "" && own.id == d.marker && own.name == d.name && own.pkg == d.pkg() &&
		own.shape == d.shape && (d.owner == nil || h.isSettled(d.owner))
}

func (h *history) addDeclaration() {
	k := pick(h, []kind{interfaceKind, structKind, funcKind, varKind, methodKind})
	if k != methodKind {
		d := h.declare(k, h.someFile(pick(h, h.packages)))
		d.generic = k != varKind && h.chance(4)
		h.logf("declare %s", d)
	} else if owner := h.free((*decl).isType); owner != nil {
		h.logf("declare %s", h.addMethodTo(owner))
	}
}

func (h *history) rename() {
	if d := h.free(anything); d != nil {
		h.renameDecl(d)
	}
}

func (h *history) renameDecl(d *decl) {
	name := h.newName(d.name[:1])
	h.logf("rename %s to %s", d, name)
	d.name = name
}

func (h *history) swapNames() {
	a := h.free(h.isSettled)
	if a == nil {
		return
	}
	b := h.free(func(d *decl) bool { return d != a && d.owner == a.owner && d.pkg() == a.pkg() && h.isSettled(d) })
	if b != nil {
		h.logf("swap the names of %s and %s", a, b)
		a.name, b.name, a.frozen, b.frozen = b.name, a.name, true, true
	}
}

func (h *history) reorder() {
	if d := h.free(anything); d != nil {
		h.logf("move %s up or down", d)
		h.decls = filter(h.decls, func(other *decl) bool { return other != d })
		h.decls = slices.Insert(h.decls, h.rand.IntN(len(h.decls)+1), d)
	}
}

func (h *history) moveToFile() {
	if d := h.free(func(d *decl) bool { return d.file != nil }); d != nil {
		d.file = h.someFile(d.pkg())
		h.logf("move %s to %s", d, d.file.path())
	}
}

func (h *history) moveToPackage() {
	d := h.free(func(d *decl) bool {
		embedsIt := func(outer *decl) bool { return slices.Contains(outer.embeds, d) }
		return d.owner == nil && len(d.embeds) == 0 && !slices.ContainsFunc(h.decls, embedsIt)
	})
	if d == nil {
		return
	}
	f := h.someFile(pick(h, filter(h.packages, func(p *pkg) bool { return p != d.pkg() })))
	h.logf("move %s to %s", d, f.path())
	for _, moving := range h.decls {
		if moving == d || moving.owner == d && moving.file != nil {
			moving.file = f
		}
	}
}

func (h *history) moveIntoEmbedded() {
	d := h.free(func(d *decl) bool {
		return d.owner != nil && len(d.owner.embeds) > 0 && d.owner.embeds[0].exists() && h.mayGo(d)
	})
	if d != nil && !h.isFrozen(d.owner.embeds[0]) {
		h.logf("move %s into %s", d, d.owner.embeds[0])
		d.owner = d.owner.embeds[0]
	}
}

func (h *history) renameFile() {
	f, name := pick(h, h.files), h.newName("file")+".go"
	h.logf("rename %s to %s", f.path(), name)
	f.name = name
}

func (h *history) renameFolder() {
	h.save()
	p := pick(h, h.packages)
	dir := h.newName("in") + "/" + p.name
	h.logf("rename the folder %s to %s", p.dir, dir)
	h.must(os.MkdirAll(h.path(dir+"/.."), 0o750))
	h.must(os.Rename(h.path(p.dir), h.path(dir)))
	for name, text := range h.saved {
		if rest, ok := strings.CutPrefix(name, p.dir+"/"); ok {
			delete(h.saved, name)
			h.saved[dir+"/"+rest] = text
		}
	}
	// A use of another stub may have needed an import, which is the person's to mend.
	if slices.ContainsFunc(h.edits, func(e *edit) bool { return e.usesStub != nil }) {
		for _, f := range h.stubFiles(h.readDisk()) {
			h.write(f.name, strings.ReplaceAll(f.text, modulePath+"/"+p.dir, modulePath+"/"+dir), f.crlf)
		}
	}
	p.dir = dir
}

func (h *history) deleteMarker() {
	if d := h.free(func(d *decl) bool { return d.marker != "" }); d != nil {
		h.logf("delete the marker of %s", d)
		d.marker = ""
	}
}

// mayMisplaceMarker is false where no sync would set the marker right again.
func (h *history) mayMisplaceMarker(d *decl) bool {
	return h.settings.Markers != "none" && h.isSettled(d) && !slices.ContainsFunc(h.methods(d), func(m *decl) bool { return !h.isSettled(m) })
}

func (h *history) copyWithMarker() {
	d := h.free(h.mayMisplaceMarker)
	if d == nil {
		return
	}
	duplicate := func(d *decl) *decl {
		c := *d
		c.params, c.results, c.embeds = slices.Clone(d.params), slices.Clone(d.results), nil
		h.decls = slices.Insert(h.decls, h.rand.IntN(len(h.decls)+1), &c)
		return &c
	}
	d.frozen = true
	c := duplicate(d)
	c.name = h.newName(d.name[:1])
	for _, method := range h.methods(d) {
		duplicate(method).owner = c
	}
	h.logf("copy %s with its marker as %s", d, c)
}

// slideMarker types a new declaration between another and its marker.
func (h *history) slideMarker() {
	d := h.free(h.mayMisplaceMarker)
	if d == nil {
		return
	}
	var above *decl
	if d.owner != nil && d.file == nil {
		above = h.addMethodTo(d.owner)
	} else {
		above = h.declare(pick(h, []kind{interfaceKind, funcKind, varKind}), d.file)
	}
	if above.hasSignature() && h.chance(2) {
		above.params, above.results = slices.Clone(d.params), slices.Clone(d.results)
	}
	h.decls = filter(h.decls, func(other *decl) bool { return other != above })
	h.decls = slices.Insert(h.decls, slices.Index(h.decls, d), above)
	above.marker, d.marker, above.frozen, d.frozen = d.marker, "", true, true
	h.logf("slide the marker of %s onto the new %s", d, above)
}

func (h *history) changeSignature() {
	d := h.free((*decl).hasSignature)
	if d == nil {
		return
	}
	old := d.signature()
	d.shape++
	switch change := h.rand.IntN(8); {
	case change <= 1 && len(d.params) > 0:
		d.params[h.rand.IntN(len(d.params))].name = h.newName("p")
	case change == 2 && len(d.params) > 0:
		d.params, d.lossyShape = without(h, d.params), d.shape
	case change == 3 && len(d.results) > 0:
		d.results, d.lossyShape = without(h, d.results), d.shape
	case change == 4:
		slices.Reverse(d.params)
		slices.Reverse(d.results)
	case change == 5:
		h.addParam(d)
	default:
		h.addResult(d)
	}
	h.logf("change %s from %s to %s", d, old, d.signature())
}

func without[T any](h *history, list []T) []T {
	i := h.rand.IntN(len(list))
	return slices.Delete(list, i, i+1)
}

// mayGo keeps a type's last method, without which the type would have no stub.
func (h *history) mayGo(d *decl) bool { return d.owner == nil || len(h.methods(d.owner)) > 1 }

func (h *history) deleteDeclaration() {
	d := h.free(h.mayGo)
	if d == nil {
		return
	}
	h.logf("delete %s", d)
	if d.file != nil && h.mayMisplaceMarker(d) && h.chance(4) {
		h.logf("but leave its marker")
		d.file.dangling, d.frozen = d.marker, true
	}
	d.deleted = true
}

func (h *history) deleteFile() {
	f := pick(h, h.files)
	h.logf("delete what can go of %s", f.path())
	for _, d := range h.decls {
		if d.file == f && d.exists() && !h.isFrozen(d) && h.mayGo(d) {
			d.deleted = true
		}
	}
}

func (h *history) bringBack() {
	d := pick(h, filter(h.decls, func(d *decl) bool {
		return d.deleted && !h.isFrozen(d) && (d.owner == nil || d.owner.exists())
	}))
	if d == nil {
		return
	}
	d.deleted = false
	if h.chance(3) {
		d.marker = ""
	}
	if d.file != nil && h.chance(3) {
		d.file = h.someFile(d.pkg())
	}
	h.logf("bring %s back, with the marker %q", d, d.marker)
}
