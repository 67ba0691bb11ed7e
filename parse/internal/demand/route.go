package demand

import (
	"cmp"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/autostub/autostub/internal/edit"
	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/stubfile"
	"github.com/autostub/autostub/internal/workspace"
)

// destination is a package of stubs: a folder's own package, or its sub-package.
type destination struct {
	folder       *folder // of the source
	isSubPackage bool
	// formerName is set if the use goes through the sub-package that the folder had under another name.
	formerName string
}

func (d destination) importPath() string {
	if d.isSubPackage {
		dirName, _ := d.folder.subPackage()
		return d.folder.path + "/" + dirName
	}
	return d.folder.path
}

func (f *folder) subPackage() (dirName, packageName string) {
	return SubPackage(SubPackageSetting(f.settings), f.scan.Package)
}

// hasSubPackageNamed reports whether a folder of this name in f is the one for f's stubs.
func (f *folder) hasSubPackageNamed(name string) bool {
	if !f.settings.OnDemand || f.scan.Package == "" {
		return false
	}
	dirName, _ := f.subPackage()
	return dirName == name
}

// packageName returns the name by which importers know a destination.
func (x *Index) packageName(d destination) string {
	if !d.isSubPackage {
		return d.folder.scan.Package
	}
	if d.formerName != "" {
		return d.formerName
	}
	dirName, packageName := d.folder.subPackage()
	if sub := x.byDir[filepath.Join(d.folder.Dir, dirName)]; sub != nil && sub.scan.Package != "" {
		return sub.scan.Package // a person's files there decide
	}
	return packageName
}

// route hands each mention in a file to the package that it is meant for.
func (x *Index) route(from *folder, file model.ScannedFile) {
	var missing []edit.Import
	for _, mention := range file.Mentions {
		if mention.Qualifier == "" {
			x.routeBare(from, file, mention)
			continue
		}
		if to, ok := x.importedAs(from, file, mention.Qualifier, mention.Name); ok {
			x.addUse(to, from, file, mention)
			continue
		}
		if importPath := x.importNamed(from, file, mention.Qualifier); importPath != "" {
			x.explainOutsideStub(from, file, mention, importPath)
			continue
		}
		if imp, ok := x.routeUnimported(from, file, mention); ok && !slices.Contains(missing, imp) {
			missing = append(missing, imp)
		}
	}
	missing = append(missing, x.missingRuntimeImports(from, file)...)
	switch {
	case len(missing) == 0:
	case file.IsStubFile:
		// The sync writes that file anyway, and settles its imports.
		for _, imp := range missing {
			from.offers = append(from.offers, Offer{file.Path, model.ImportLine{Name: imp.Alias, Path: imp.Path}})
		}
	default:
		x.addImports(file.Path, missing)
	}
}

// routeBare takes a name for one of the file's own package, unless a dot import provides it.
func (x *Index) routeBare(from *folder, file model.ScannedFile, mention model.Mention) {
	for _, line := range file.Imports {
		if line.Name != "." {
			continue
		}
		to, ok := x.destinationOf(from, line.Path, mention.Name)
		if ok && x.provides(to.folder, mention.Name) && !x.isOfExternalTest(to.folder, mention.Name) {
			mention.Qualifier = "."
			x.addUse(to, from, file, mention)
			return
		}
	}
	x.addUse(x.destinationIn(from, mention.Name), from, file, mention)
}

// importedAs returns the package of the project that a file imports under a qualifier.
func (x *Index) importedAs(from *folder, file model.ScannedFile, qualifier, name string) (destination, bool) {
	for _, line := range file.Imports {
		if line.Name != "" && line.Name != qualifier {
			continue
		}
		to, ok := x.destinationOf(from, line.Path, name)
		if ok && cmp.Or(line.Name, x.packageName(to)) == qualifier {
			return to, true
		}
	}
	return destination{}, false
}

// destinationOf returns the package that should have a name, for an import in a folder. The folder
// of a sub-package need not exist yet.
func (x *Index) destinationOf(from *folder, importPath, name string) (destination, bool) {
	if f := x.importedFolder(from, importPath); f != nil {
		return x.destinationIn(f, name), true
	}
	if parent := x.importedFolder(from, path.Dir(importPath)); parent != nil && parent.hasSubPackageNamed(path.Base(importPath)) {
		return destination{folder: parent, isSubPackage: true}, true
	}
	return destination{}, false
}

// destinationIn tells whose stub a name in a folder is. A sub-package holds those of the folder
// above, but may also have a person's files, with declarations of their own.
func (x *Index) destinationIn(f *folder, name string) destination {
	parent := x.byDir[filepath.Dir(f.Dir)]
	isSubPackage := parent != nil && f.Parent != nil && parent.hasSubPackageNamed(filepath.Base(f.Dir))
	if isSubPackage && !x.declaresSourceOf(f, name) {
		return destination{folder: parent, isSubPackage: true}
	}
	if f.Parent != nil && parent != nil && parent.settings.OnDemand {
		if name := x.stubPackageIn(f); name != "" {
			return destination{folder: parent, isSubPackage: true, formerName: name}
		}
	}
	return destination{folder: f}
}

// stubPackageIn returns the name of a package that has nothing but stubs of the folder above, or "".
// When package store is renamed to repo, its tests still import storestub until they have followed.
func (x *Index) stubPackageIn(f *folder) string {
	if f.scan.Package != "" || !f.scan.HasStubFiles {
		return ""
	}
	for _, path := range f.GoFiles() {
		text, _ := x.ws.Read(path)
		if head := stubfile.ReadHead(text); head.Header != nil && head.Header.OfParent {
			return head.Package
		}
	}
	return ""
}

// importedFolder returns the folder of the project that an import leads to, or nil.
func (x *Index) importedFolder(from *folder, importPath string) *folder {
	for _, f := range x.byPath[importPath] {
		if x.usesInPlace(from, f) {
			return f
		}
	}
	return nil
}

// usesInPlace reports whether one folder would get another's package from that very folder. A nested
// module may well get the outer one from the module cache.
func (x *Index) usesInPlace(from, to *folder) bool {
	if from.Module == nil || to.Module == nil {
		return false
	}
	if from.Module.Dir == to.Module.Dir {
		return true
	}
	module := x.moduleOf(from)
	if module == nil || !module.Provides(to.path) {
		return false
	}
	// Where only the go command could tell, a stub too many does less harm than one too few.
	dir := x.current.Near(module, to.path)
	return dir == "" || dir == to.Dir
}

// provides reports whether a name is that of a stub which a folder could have, or of a helper in its stub files.
func (x *Index) provides(f *folder, name string) bool {
	return f.settings.OnDemand && (x.declaresSourceOf(f, name) || slices.Contains(f.scan.Helpers, name))
}

func (x *Index) declaresSourceOf(f *folder, name string) bool {
	return slices.ContainsFunc(SourceNames(name, f.settings.Suffix), func(source string) bool { return x.declares(f, source) })
}

// isOfExternalTest reports whether a folder's external tests declare the source of a stub, which no import can then provide.
func (x *Index) isOfExternalTest(f *folder, name string) bool {
	return slices.ContainsFunc(SourceNames(name, f.settings.Suffix), func(source string) bool {
		return x.declares(f, source) && f.external[source]
	})
}

// declares reports whether a file of the person's in a folder has a name at its top level.
func (x *Index) declares(f *folder, name string) bool {
	if f.declared != nil {
		return f.declared[name]
	}
	f.declared, f.external = map[string]bool{}, map[string]bool{}
	for _, path := range f.GoFiles() {
		text, _ := x.ws.Read(path)
		head := workspace.ReadHead(path, text)
		if head.Kind == workspace.StubFile {
			continue
		}
		for _, declared := range topLevelNames(text) {
			f.declared[declared] = true
			f.external[declared] = f.external[declared] || strings.HasSuffix(head.Package, "_test")
		}
	}
	return f.declared[name]
}

func (x *Index) addUse(to destination, from *folder, file model.ScannedFile, mention model.Mention) {
	if !to.folder.settings.OnDemand {
		return
	}
	use := Use{Name: mention.Name, Where: model.InPackage, At: placeOf(file, mention), Unsure: file.Broken}
	switch {
	case to.isSubPackage:
		use.Where = model.InSubPackage
	case to.folder == from && workspace.IsTestName(file.Path):
		use.Where = model.InTest
	}
	if mention.Qualifier == "" {
		use.Package = file.Package
	}
	// Stubs that keep their sources' names can only be in a sub-package.
	suffix := to.folder.settings.Suffix
	mayBeStub := hasSuffix(use.Name, suffix) && (suffix != "" || to.isSubPackage)
	if mayBeStub || x.hasStubFiles(to) {
		to.folder.uses = append(to.folder.uses, use)
	}
}

// hasStubFiles reports whether a destination may have helpers.
func (x *Index) hasStubFiles(d destination) bool {
	holder := d.folder
	if d.isSubPackage {
		dirName, _ := d.folder.subPackage()
		holder = x.byDir[filepath.Join(d.folder.Dir, dirName)]
	}
	return holder != nil && holder.scan.HasStubFiles
}

func placeOf(file model.ScannedFile, mention model.Mention) model.Place {
	return model.Place{Path: file.Path, Line: mention.Line, Column: mention.Column}
}
