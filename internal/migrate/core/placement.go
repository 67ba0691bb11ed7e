package core

import (
	"cmp"
	"fmt"
	"go/token"
	"go/types"
	"maps"
	"path"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/refactor/typecheck"
	"github.com/autostub/autostub/internal/workspace/goast"
	"github.com/autostub/autostub/internal/workspace/importpath"
)

// Stub is the type that stands for a mock in a folder.
type Stub struct {
	Name    string
	Dir     string // of its stub file
	Path    string // the import path of its package; that of an external test ends in _test
	Package string
	// Of is the name of the interface, or of the alias that the migration declares for it.
	Of      string
	isAlias bool
}

// placeStubs picks the stub of each use, and returns the new files that declare aliases.
func (d *Folder) placeStubs(uses []*Use) []model.Change {
	files := map[string]*aliasFile{} // by package name
	aliases := map[token.Pos]*Stub{} // by interface, since it may have several mocks
	taken := d.namesInUse()
	for _, use := range uses {
		use.Stub = d.ownStub(use, taken)
		if use.Stub != nil {
			continue
		}
		if known := aliases[use.iface.Pos()]; known != nil && use.canSee(known) {
			use.Stub = known
			continue
		}
		use.Stub = d.aliasStub(use, taken)
		aliases[use.iface.Pos()] = use.Stub
		if files[use.Stub.Package] == nil {
			files[use.Stub.Package] = &aliasFile{name: use.Stub.Package, path: use.Stub.Path}
		}
		files[use.Stub.Package].add(use)
	}

	var changes []model.Change
	d.aliasFiles = nil
	for _, name := range slices.Sorted(maps.Keys(files)) {
		file := d.freeFileName()
		d.aliasFiles = append(d.aliasFiles, file)
		changes = append(changes, model.Change{Path: file, New: files[name].text(d.project.cfg.SettingsFor(d.Dir).Header)})
	}
	return changes
}

// ownStub returns the stub that a sync writes for the interface itself, or nil if the tests could not use that.
func (d *Folder) ownStub(use *Use, taken map[string]bool) *Stub {
	home := use.iface.file.Folder
	isHere := home == d.Folder
	isOurs := !home.Foreign && home.Module == d.Module && !use.iface.isMadeUp
	isUsedFromOutside := use.hasExternalTests() && !use.iface.file.IsExternalTest()
	isHidden := !use.iface.Exported() && (!isHere || isUsedFromOutside)
	if use.whyAlias != "" || !isOurs || isHidden {
		return nil
	}

	settings := d.project.cfg.SettingsFor(home.Dir)
	pkg := use.iface.Pkg()
	stub := &Stub{Name: use.iface.Name() + settings.Suffix, Dir: home.Dir, Path: pkg.Path(), Package: pkg.Name(), Of: use.iface.Name()}
	inSubPackage := settings.StubPackage != ""
	if settings.OnDemand {
		// Its own tests share the sub-package, if they can import it and others need it anyway.
		isBetterApart := use.iface.isShared || d.hidesOwnName
		inSubPackage = !isHere || isBetterApart && !use.hasInternalTests()
	}
	canBeApart := use.iface.Exported() && !use.iface.file.IsTest()
	switch {
	case inSubPackage && canBeApart:
		stub.Package = strings.ReplaceAll(cmp.Or(settings.StubPackage, "{package}stub"), "{package}", pkg.Name())
		stub.Dir, stub.Path = filepath.Join(home.Dir, stub.Package), path.Join(pkg.Path(), stub.Package)
		if isHere && use.hasInternalTests() {
			return nil // it may import the package
		}
	case isHere && taken[stub.Name]:
		return nil
	}
	return stub
}

// canSee reports whether the tests of a use can name the stub of an alias that was declared for another.
func (u *Use) canSee(stub *Stub) bool {
	if strings.HasSuffix(stub.Path, "_test") {
		return !u.hasInternalTests()
	}
	return token.IsExported(stub.Name) || !u.hasExternalTests()
}

func (u *Use) hasExternalTests() bool {
	return slices.ContainsFunc(u.files, func(f checkedFile) bool { return f.IsExternalTest() })
}

func (u *Use) hasInternalTests() bool {
	return slices.ContainsFunc(u.files, func(f checkedFile) bool { return !f.IsExternalTest() })
}

// aliasStub names an alias for the interface, in the package of the tests that use it.
func (d *Folder) aliasStub(use *Use, taken map[string]bool) *Stub {
	suffix := cmp.Or(d.project.cfg.SettingsFor(d.Dir).Suffix, "Stub")
	stub := &Stub{Dir: d.Dir, Path: d.ImportPath(), Package: use.files[0].Package(), isAlias: true}
	isPrivate := !use.iface.Exported() && !use.iface.file.IsExternalTest()
	needsInside := use.hasInternalTests() || isPrivate
	spell := goast.Unexported
	switch {
	case !needsInside:
		stub.Path += "_test"
	case use.hasExternalTests():
		stub.Package = strings.TrimSuffix(stub.Package, "_test")
		spell = goast.Exported
	}

	isFree := func(name string) bool {
		isReserved := token.IsKeyword(name) || types.Universe.Lookup(name) != nil
		return !isReserved && !taken[name] && !taken[name+suffix]
	}
	stub.Of = spell(use.iface.Name())
	qualified := spell(use.iface.Pkg().Name() + goast.Exported(use.iface.Name()))
	if !isFree(stub.Of) || stub.Of == use.iface.Pkg().Name() {
		stub.Of = qualified
	}
	for n := 2; !isFree(stub.Of); n++ {
		stub.Of = qualified + strconv.Itoa(n)
	}
	stub.Name = stub.Of + suffix
	taken[stub.Of], taken[stub.Name] = true, true
	return stub
}

// namesInUse returns the names that a new top-level declaration of a test must not have: those of
// the package, of its imports and of the tests' variables, which would hide it.
func (d *Folder) namesInUse() map[string]bool {
	taken := map[string]bool{}
	seen := map[*typecheck.Exact]bool{}
	for _, f := range d.checked {
		if seen[f.pkg] {
			continue
		}
		seen[f.pkg] = true
		if subject := f.pkg.Import(d.ImportPath()); subject != nil {
			d.addDeclared(taken, subject.Scope())
		}
		d.addDeclared(taken, f.pkg.Scope())
		for _, obj := range f.pkg.Defs {
			isLocal := obj != nil && obj.Parent() != nil && !typecheck.IsPackageLevel(obj)
			if isLocal && strings.HasSuffix(obj.Name(), "Stub") {
				taken[obj.Name()] = true
			}
		}
	}
	for _, f := range d.Files {
		for _, spec := range f.Syntax().Imports {
			if spec.Name != nil {
				taken[spec.Name.Name] = true
			}
		}
		for _, importPath := range f.ImportPaths() {
			taken[importpath.AssumedName(importPath)] = true
		}
	}
	return taken
}

func (d *Folder) addDeclared(taken map[string]bool, scope *types.Scope) {
	for _, name := range scope.Names() {
		if file := d.project.FileAt(scope.Lookup(name).Pos()); file != nil && !file.IsStub() {
			taken[name] = true
		}
	}
}

func (d *Folder) freeFileName() string {
	for n := 1; ; n++ {
		name := "aliases_test.go"
		if n > 1 {
			name = fmt.Sprintf("aliases%d_test.go", n)
		}
		file := filepath.Join(d.Dir, name)
		exists := slices.ContainsFunc(d.Files, func(f *typecheck.File) bool { return strings.EqualFold(f.Path, file) })
		if !exists && !slices.Contains(d.aliasFiles, file) {
			return file
		}
	}
}
