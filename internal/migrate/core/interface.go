package core

import (
	"fmt"
	"go/types"
	"maps"
	"path"
	"slices"
	"strings"

	"github.com/autostub/autostub/internal/refactor/typecheck"
	"github.com/autostub/autostub/internal/workspace/outline"
)

// Interface is the interface or func type that a mock stands for.
type Interface struct {
	*types.TypeName
	file *typecheck.File
	// isShared is set if the tests of another folder than its own need its stub.
	isShared bool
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

	var stale func()
	for candidate := range d.candidates(use, pkg) {
		difference := compare(use.Mock, mockType, candidate)
		if difference == "" {
			_, use.IsFunc = candidate.Type().Underlying().(*types.Signature)
			return &Interface{TypeName: candidate, file: p.FileAt(candidate.Pos())}
		}
		if stale == nil && use.isNamedAfter(candidate.Name()) {
			stale = func() {
				use.Leave(p.Place(use.Spec.Pos()), StaleMock, "it is out of date: %s.%s %s; generate it again",
					candidate.Pkg().Name(), candidate.Name(), difference)
			}
		}
	}
	if stale != nil {
		stale()
	} else {
		use.Leave(p.Place(use.Spec.Pos()), StaleMock, "no interface has its methods; if that was changed, generate it again")
	}
	return nil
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
func (d *Folder) candidates(use *Use, pkg *typecheck.Exact) func(func(*types.TypeName) bool) {
	home := use.File.Folder.ImportPath()
	near := []string{use.Source.ImportPath, home, path.Dir(home), pkg.Path(), d.ImportPath()}
	imported := use.File.ImportPaths()
	var elsewhere []string
	for _, name := range use.interfaceNames() {
		for _, folder := range d.project.typesNamed()[name] {
			elsewhere = append(elsewhere, folder.ImportPath())
		}
	}
	for _, f := range d.Files {
		elsewhere = append(elsewhere, f.ImportPaths()...)
	}

	search := func(paths []string, keep func(string) bool, yield func(*types.TypeName) bool) bool {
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
	return func(yield func(*types.TypeName) bool) {
		_ = search(slices.Concat(near, imported, elsewhere), use.isNamedAfter, yield) &&
			search(slices.Concat(near, imported), anyName, yield)
	}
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
