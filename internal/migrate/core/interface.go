package core

import (
	"cmp"
	"fmt"
	"go/types"
	"iter"
	"maps"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/autostub/autostub/internal/refactor/typecheck"
	"github.com/autostub/autostub/internal/workspace/goast"
	"github.com/autostub/autostub/internal/workspace/importpath"
	"github.com/autostub/autostub/internal/workspace/outline"
)

// Interface is the interface or func type that a mock stands for.
type Interface struct {
	*types.TypeName
	file *typecheck.File
	// isShared is set if the tests of another folder than its own need its stub.
	isShared bool
	// isMadeUp is set if no such type was found. Its methods are then the mock's, and the tests get to declare it.
	isMadeUp bool
}

// findInterface returns the type with the methods of a mock, or leaves the mock and returns nil.
func (d *Folder) findInterface(use *Use) *Interface {
	p, pkg := d.project, use.files[0].pkg
	mockType := use.typeIn(pkg)
	if mockType == nil {
		use.Leave(p.Place(use.Sites[0]), NoStub, "its file is not part of this build")
		return nil
	}
	for method := range mockType.Methods() {
		if p.owner(method) == nil {
			use.Leave(p.Place(method.Pos()), EditedMock, "its method %s was added by hand", method.Name())
			return nil
		}
	}

	use.mockType = mockType
	var stale *types.TypeName
	isCurrent := false
	for candidate := range d.candidates(use, pkg) {
		if compare(use.Mock, mockType, candidate) != "" {
			if stale == nil && use.mayBeOf(candidate) {
				stale = candidate
			}
			continue
		}
		isCurrent = true
		_, use.IsFunc = candidate.Type().Underlying().(*types.Signature)
		if iface := (&Interface{TypeName: candidate, file: p.FileAt(candidate.Pos())}); d.canName(use, iface) {
			return iface
		}
	}
	if stale != nil && !isCurrent {
		use.Leave(p.Place(use.Spec.Pos()), StaleMock, "it is out of date: %s.%s %s; generate it again",
			stale.Pkg().Name(), stale.Name(), compare(use.Mock, mockType, stale))
		return nil
	}
	return use.madeUpInterface()
}

// canName reports whether all the tests that use a mock can reach an interface.
func (d *Folder) canName(use *Use, iface *Interface) bool {
	if iface.file.Folder != d.Folder {
		return iface.Exported()
	}
	return !iface.file.IsExternalTest() || !use.hasInternalTests()
}

// mayBeOf reports whether a mock may have been generated from an earlier state of a type. A name
// such as Client is not enough, since many packages have one.
func (m *Mock) mayBeOf(candidate *types.TypeName) bool {
	if !m.isNamedAfter(candidate.Name()) {
		return false
	}
	if m.Source.ImportPath != "" {
		return m.Source.ImportPath == candidate.Pkg().Path()
	}
	methods, isInterface := candidate.Type().Underlying().(*types.Interface)
	if !isInterface {
		return m.IsFunc || m.MayBeFunc
	}
	isNear := slices.Contains(m.nearPaths(), candidate.Pkg().Path())
	isShared := func(method *types.Func) bool { return slices.Contains(m.Methods, method.Name()) }
	return isNear || slices.ContainsFunc(slices.Collect(methods.Methods()), isShared)
}

// nearPaths returns the packages where a mock's interface mostly is.
func (m *Mock) nearPaths() []string {
	home := m.File.Folder.ImportPath()
	return []string{m.Source.ImportPath, home, path.Dir(home)}
}

// mockAffix matches the Mock or Fake in a mock's name, and keeps the letter after it.
var mockAffix = regexp.MustCompile(`^(?i:mock|fake)(\pL)|Mock$`)

// madeUpInterface is for an interface that the tests cannot name, such as one under a build tag
// that only the generator sets.
func (u *Use) madeUpInterface() *Interface {
	name := goast.Exported(cmp.Or(u.Source.Name, mockAffix.ReplaceAllString(u.Name, "$1"), u.Name))
	typeName := types.NewTypeName(u.Spec.Pos(), u.mockType.Obj().Pkg(), name, u.mockType)
	return &Interface{TypeName: typeName, file: u.File, isMadeUp: true}
}

// typeIn returns the mock's type as a checked package sees it. A generic one is instantiated with
// its own parameters, so that its methods speak of those.
func (m *Mock) typeIn(pkg *typecheck.Exact) *types.Named {
	home := pkg.Package.Package
	if m.File.Package() != home.Name() || m.File.Folder.ImportPath() != strings.TrimSuffix(home.Path(), "_test") {
		home = pkg.Import(m.File.Folder.ImportPath())
	}
	if home == nil || home.Scope().Lookup(m.Name) == nil {
		return nil
	}
	named, ok := home.Scope().Lookup(m.Name).Type().(*types.Named)
	if !ok {
		return nil
	}
	instance, _ := instantiate(named, named.TypeParams()).(*types.Named)
	return instance
}

func instantiate(t types.Type, with *types.TypeParamList) types.Type {
	generic, ok := t.(interface{ TypeParams() *types.TypeParamList })
	if !ok || generic.TypeParams().Len() != with.Len() {
		return nil
	}
	if with.Len() == 0 {
		return t
	}
	var args []types.Type
	for param := range with.TypeParams() {
		args = append(args, param)
	}
	instance, _ := types.Instantiate(nil, t, args, false)
	return instance
}

// interfaceNames returns the names that the interface may have, in lower case.
func (m *Mock) interfaceNames() []string {
	name := strings.ToLower(m.Name)
	return []string{
		strings.ToLower(m.Source.Name), name,
		strings.TrimPrefix(name, "mock"), strings.TrimSuffix(name, "mock"), strings.TrimPrefix(name, "fake"),
	}
}

func (m *Mock) isNamedAfter(name string) bool {
	return slices.Contains(m.interfaceNames(), strings.ToLower(name))
}

// candidates yields the types that a mock may stand for, the likeliest first: those with its name,
// near ones before far ones, and then those of any name near by.
func (d *Folder) candidates(use *Use, pkg *typecheck.Exact) iter.Seq[*types.TypeName] {
	near := slices.Concat(use.nearPaths(), []string{pkg.Path(), d.ImportPath()}, use.File.ImportPaths())
	var far []string
	for _, name := range use.interfaceNames() {
		for _, folder := range d.project.typesNamed()[name] {
			far = append(far, folder.ImportPath())
		}
	}
	for _, f := range d.Files {
		far = append(far, f.ImportPaths()...)
	}

	return func(yield func(*types.TypeName) bool) {
		search := func(paths []string, keep func(string) bool) (goesOn bool) {
			seen := map[string]bool{"": true}
			for _, importPath := range paths {
				if seen[importPath] {
					continue
				}
				seen[importPath] = true
				for _, candidate := range mockableTypes(pkg.Import(importPath), keep, use.Source.Name) {
					if !yield(candidate) {
						return false
					}
				}
			}
			return true
		}
		anyName := func(string) bool { return true }
		if search(slices.Concat(near, far), use.isNamedAfter) && search(near, anyName) {
			search(d.indirectImports(pkg), use.isNamedAfter)
		}
	}
}

// indirectImports returns the packages behind a package's imports that the folder could import too.
func (d *Folder) indirectImports(pkg *typecheck.Exact) []string {
	var paths []string
	seen := map[*types.Package]bool{}
	for pending := slices.Clone(pkg.Imports()); len(pending) > 0; pending = pending[1:] {
		if seen[pending[0]] {
			continue
		}
		seen[pending[0]] = true
		if importpath.Importable(d.ImportPath(), pending[0].Path()) {
			paths = append(paths, pending[0].Path())
		}
		pending = append(pending, pending[0].Imports()...)
	}
	return paths
}

// mockableTypes returns the interfaces and func types of a package whose names keep accepts.
func mockableTypes(pkg *types.Package, keep func(string) bool, preferred string) []*types.TypeName {
	if pkg == nil {
		return nil
	}
	var found []*types.TypeName
	for _, name := range pkg.Scope().Names() {
		typeName, ok := pkg.Scope().Lookup(name).(*types.TypeName)
		if !ok || !keep(name) {
			continue
		}
		_, isFunc := typeName.Type().Underlying().(*types.Signature)
		switch {
		case !isFunc && !types.IsInterface(typeName.Type()):
		case name == preferred:
			found = slices.Insert(found, 0, typeName)
		default:
			found = append(found, typeName)
		}
	}
	return found
}

// compare says how a type differs from what a mock was generated from, or returns "".
func compare(m *Mock, mockType *types.Named, candidate *types.TypeName) string {
	t := instantiate(candidate.Type(), mockType.TypeParams())
	if t == nil {
		return "has other type parameters"
	}
	wanted := map[string]types.Type{}
	switch underlying := t.Underlying().(type) {
	case *types.Signature:
		if !m.IsFunc && !m.MayBeFunc || len(m.Methods) != 1 {
			return "is a func type"
		}
		wanted[m.Methods[0]] = underlying
	case *types.Interface:
		if m.IsFunc {
			return "is an interface"
		}
		for method := range underlying.Methods() {
			wanted[method.Name()] = method.Type()
		}
	}
	for _, name := range m.Methods {
		if wanted[name] == nil {
			return "has no method " + name
		}
	}
	for _, name := range slices.Sorted(maps.Keys(wanted)) {
		method, _, _ := types.LookupFieldOrMethod(mockType, true, mockType.Obj().Pkg(), name)
		switch {
		case method == nil || !slices.Contains(m.Methods, name):
			return "also has " + name
		case !types.Identical(method.Type(), wanted[name]):
			return fmt.Sprintf("has another signature for %s", name)
		}
	}
	return ""
}

func (p *Project) indexTypes() map[string][]*typecheck.Folder {
	index := map[string][]*typecheck.Folder{}
	for _, f := range p.Files {
		if !f.IsSource() || p.IsMockFile(f.Path) {
			continue
		}
		for _, decl := range outline.Of(f.Text()) {
			if decl.Keyword != "type" {
				continue
			}
			for _, name := range decl.Names {
				index[strings.ToLower(name)] = append(index[strings.ToLower(name)], f.Folder)
			}
		}
	}
	return index
}

func (p *Project) noteSharedInterfaces(folders []*Folder) {
	shared := map[*Mock]bool{}
	for _, d := range folders {
		for _, use := range d.Converting() {
			shared[use.Mock] = shared[use.Mock] || use.iface.file.Folder != d.Folder
		}
	}
	for _, d := range folders {
		for _, use := range d.Converting() {
			use.iface.isShared = shared[use.Mock]
		}
	}
}
