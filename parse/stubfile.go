package parse

import (
	"cmp"
	"errors"
	"go/ast"
	"path/filepath"
	"slices"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/parallel"
	"github.com/autostub/autostub/internal/stubfile"
	"github.com/autostub/autostub/parse/internal/demand"
)

// stubText is a stub file of which only the header has been read.
type stubText struct {
	path, text string
	header     *stubfile.Header
	ofParent   bool // it belongs to the package of the folder above
}

func newStubText(in *folder, path, text string, header *stubfile.Header) *stubText {
	isModuleRoot := in.module != nil && in.module.Dir == in.dir
	if header.Err == nil && header.OfParent && isModuleRoot {
		header.Err = errors.New("the header names a file outside the module")
	}
	// A newer format says whose it is. Any other trouble is this folder's.
	isTrusted := header.Err == nil || errors.Is(header.Err, stubfile.ErrNewer)
	return &stubText{path: path, text: text, header: header, ofParent: header.OfParent && isTrusted}
}

// readStubFiles reads the stub files of the package, wherever earlier settings put them.
func (r *resolver) readStubFiles() {
	texts := r.findStubFiles()
	versions := make([][]*model.StubFile, len(texts))
	notes := make([]*model.Note, len(texts))
	parallel.Each(len(texts), func(i int) { versions[i], notes[i] = stubfile.Read(r.inputOf(texts[i])) })
	for _, note := range notes {
		if note != nil {
			r.pkg.Notes = append(r.pkg.Notes, *note)
			r.pkg.Broken = r.pkg.Broken || note.Level == model.Error
		}
	}
	r.pkg.StubFiles = slices.Concat(versions...)
	if len(r.pkg.StubFiles) > 1 {
		stubfile.DropOutdated(r.pkg.StubFiles, r.inputOf(texts[0]))
	}
	for _, f := range r.pkg.StubFiles {
		r.nameImports(f)
		r.findLackingFields(f)
	}
}

func (r *resolver) inputOf(s *stubText) *stubfile.Input {
	return &stubfile.Input{
		Path:          s.path,
		Text:          s.text,
		Header:        s.header,
		SourceDir:     r.own.dir,
		SourcePackage: r.own.name,
		TypeOf:        r.own.definitionOf,
		Licence:       r.pkg.Settings.Header,
	}
}

// findStubFiles looks in the package's folder, and in those directly below it.
func (r *resolver) findStubFiles() []*stubText {
	var texts []*stubText
	for _, f := range append([]*folder{r.own}, r.own.children...) {
		if !f.synced {
			continue
		}
		isChild := f != r.own
		for _, s := range f.stubs {
			if s.ofParent == isChild {
				texts = append(texts, s)
				r.inputs[f] = true
			}
		}
		if isChild && f.hostsStubs() && f.partial {
			r.pkg.Broken = true // the file that cannot be read may be one of ours
		}
	}
	return texts
}

// definitionOf returns the right side of a type's declaration, or nil.
func (f *folder) definitionOf(name string) ast.Expr {
	if variants := f.typesNamed(name); len(variants) > 0 {
		return variants[0].spec.Type
	}
	return nil
}

func (r *resolver) offersIn(dir string) []demand.Offer {
	if r.demand == nil {
		return nil
	}
	return r.demand.Offers(dir)
}

// isMissingFromModule reports whether an import path lies in the package's module, but no package is there.
func (r *resolver) isMissingFromModule(importPath string) bool {
	isInModule := r.own.module != nil && r.own.module.Folder(importPath) != ""
	return isInModule && r.ws.PackageName(r.find(importPath)) == ""
}

// nameImports gives every import of a stub file the name that its code knows it by.
func (r *resolver) nameImports(f *model.StubFile) {
	// Only a person's code needs the exact names, and finding them may take the go command.
	exact := len(f.Chunks) > 0 || slices.ContainsFunc(f.Stubs, (*model.Stub).Edited) || len(f.Archive) > 0
	imports := slices.Clone(f.Imports)
	for _, entry := range f.Archive {
		imports = append(imports, entry.Resolved...)
	}
	for _, imp := range imports {
		switch {
		case imp.Name == ".":
			if dep := r.imported(r.own, imp.Path); dep != nil {
				imp.Exports = dep.declares
			}
		case imp.Explicit || imp.Path == "C" || imp.Path == r.pkg.Runtime:
		case exact:
			imp.Name = cmp.Or(r.ws.PackageName(r.find(imp.Path)), imp.Name)
		default:
			imp.Name = r.likelyName(imp.Path)
		}
		imp.Missing = exact && r.isMissingFromModule(imp.Path)
		if imp.Missing && slices.Contains(f.Imports, imp) {
			r.incomplete = true
		}
	}
	for _, offer := range r.offersIn(filepath.Dir(f.Path)) {
		if offer.File == f.Path {
			private := model.Private(f)
			private.Offered = append(private.Offered, offer.Import.Assumed())
		}
	}
	for _, name := range f.Unimported() {
		if r.ws.Near(nil, name) != "" {
			f.Standard = append(f.Standard, name)
		}
	}
}
