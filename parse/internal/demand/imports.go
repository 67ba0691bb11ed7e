package demand

import (
	"io/fs"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/autostub/autostub/internal/edit"
	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/workspace"
	"github.com/autostub/autostub/internal/workspace/importpath"
)

// routeUnimported handles a mention such as storestub.StoreStub whose qualifier is no import.
// An editor cannot add the import of a package that does not exist yet, so
// if only one package can be meant, it returns the import to add.
func (x *Index) routeUnimported(from *folder, file model.ScannedFile, mention model.Mention) (edit.Import, bool) {
	named := x.packagesNamed(from, file, mention.Qualifier)
	if len(named) == 0 || x.declares(from, mention.Qualifier) {
		return edit.Import{}, false
	}
	providers := slices.DeleteFunc(slices.Clone(named), func(d destination) bool { return !x.provides(d.folder, mention.Name) })
	switch {
	case len(providers) == 0 && len(named) == 1:
		x.addUse(named[0], from, file, mention) // that package will say what is wrong with the name
	case len(providers) == 0:
	case len(providers) > 1:
		x.askForImport(file, mention, providers)
	case providers[0].folder.mirrored:
		return x.importProvider(providers[0], from, file, mention)
	}
	return edit.Import{}, false
}

func (x *Index) importProvider(to destination, from *folder, file model.ScannedFile, mention model.Mention) (edit.Import, bool) {
	x.addUse(to, from, file, mention)
	if file.Broken {
		return edit.Import{}, false
	}
	if !file.IsStubFile && !x.mayEdit(from, file) {
		x.askForImport(file, mention, []destination{to})
		return edit.Import{}, false
	}
	return importAs(mention.Qualifier, to.importPath()), true
}

// packagesNamed returns the packages of stubs that a file could import, and would know by a name.
func (x *Index) packagesNamed(from *folder, file model.ScannedFile, name string) []destination {
	var named []destination
	for _, d := range x.destinationsByName()[name] {
		isItself := d.folder == from && !d.isSubPackage && file.Package == name
		if !isItself && x.usesInPlace(from, d.folder) && importpath.Importable(from.path, d.importPath()) {
			named = append(named, d)
		}
	}
	return named
}

func (x *Index) destinationsByName() map[string][]destination {
	if x.byName != nil {
		return x.byName
	}
	x.byName = map[string][]destination{}
	for _, f := range x.folders {
		if !f.settings.OnDemand || f.scan.Package == "" || f.scan.Package == "main" {
			continue
		}
		for _, d := range []destination{{folder: f}, {folder: f, isSubPackage: true}} {
			name := x.packageName(d)
			x.byName[name] = append(x.byName[name], d)
		}
	}
	return x.byName
}

// importNamed returns the path of the import that a file knows by a qualifier, or "".
//
// To know a package's name takes reading it, so the imports whose paths suggest the qualifier go first.
func (x *Index) importNamed(from *folder, file model.ScannedFile, qualifier string) string {
	var likely, others []model.ImportLine
	for _, line := range file.Imports {
		if line.Assumed().Name == qualifier {
			likely = append(likely, line)
		} else if line.Name == "" {
			others = append(others, line)
		}
	}
	for _, line := range append(likely, others...) {
		if line.Name == qualifier || x.current.ImportName(x.moduleOf(from), line.Path) == qualifier {
			return line.Path
		}
	}
	return ""
}

// missingRuntimeImports returns the imports of stub and is that a file uses but lacks. An editor
// cannot add them for the project's first stub, since the runtime comes with that.
func (x *Index) missingRuntimeImports(from *folder, file model.ScannedFile) []edit.Import {
	hasRuntime := from.mirrored && from.settings.OnDemand && from.settings.Runtime != ""
	if len(file.Unimported) == 0 || !hasRuntime || file.Broken {
		return nil
	}
	module := x.moduleOf(from)
	if module == nil || !x.mayEdit(from, file) {
		return nil
	}
	runtime, _ := x.current.Runtime(module, from.settings.Runtime)
	paths := map[string]string{"stub": runtime, "is": runtime + "/is"}
	var missing []edit.Import
	for _, name := range file.Unimported {
		if x.importNamed(from, file, name) == "" && !x.declares(from, name) {
			missing = append(missing, importAs(name, paths[name]))
			from.gainsRuntime = true
		}
	}
	return missing
}

func importAs(name, path string) edit.Import {
	if importpath.AssumedName(path) == name {
		return edit.Import{Path: path}
	}
	return edit.Import{Alias: name, Path: path}
}

// mayEdit goes by the same rules as a rename in a test does.
func (x *Index) mayEdit(from *folder, file model.ScannedFile) bool {
	isLink := slices.ContainsFunc(from.Entries, func(entry fs.DirEntry) bool {
		return entry.Name() == filepath.Base(file.Path) && entry.Type()&fs.ModeSymlink != 0
	})
	if isLink || !from.settings.UpdateTests {
		return false
	}
	text, _ := x.ws.Read(file.Path)
	return !workspace.ReadHead(file.Path, text).Generated
}

func (x *Index) askForImport(file model.ScannedFile, mention model.Mention, choices []destination) {
	var paths []string
	for _, d := range choices {
		paths = append(paths, strconv.Quote(d.importPath()))
	}
	note := model.NewNote(model.Warning, "missing-import", placeOf(file, mention),
		"%s.%s needs an import: add %s", mention.Qualifier, mention.Name, strings.Join(paths, " or "))
	x.Notes = append(x.Notes, note.Spanning(mention.Name))
}

// addImports plans the change that gives a file the imports that it lacks.
func (x *Index) addImports(path string, imports []edit.Import) {
	text, err := x.current.Read(path)
	if err != nil {
		return
	}
	mended, err := edit.MendImports(text, imports, nil)
	if err == nil && mended != text {
		x.ImportFixes = append(x.ImportFixes, model.Change{Path: path, Old: edit.Bytes(text), New: edit.Bytes(mended), Precious: true})
	}
}
