package e2e

import (
	"go/ast"
	"go/types"
	"slices"
	"strings"
	"testing"

	"golang.org/x/tools/go/packages"

	"github.com/autostub/autostub/internal/dev/corpus"
)

func TestStandardLibraryModule(t *testing.T) {
	t.Parallel()
	w := syncedStandardLibrary(t)
	expectSecondRunWritesNothing(t, w, w)
	if out := w.run("gofmt -l ."); out != "" {
		t.Errorf("gofmt would change:\n%s", out)
	}
	expectStubsToFit(t, w)
}

func syncedStandardLibrary(t *testing.T) workdir {
	w := newWorkdir(t, nil)
	if err := corpus.Write(w.dir); err != nil {
		t.Fatal(err)
	}
	w.run("autostub -i .")
	return w
}

// expectStubsToFit holds the method sets that autostub works out from syntax against go/types.
func expectStubsToFit(t *testing.T, w workdir) {
	const fromSource = packages.NeedName | packages.NeedImports | packages.NeedDeps | packages.NeedSyntax | packages.NeedTypes
	loaded, err := packages.Load(&packages.Config{Mode: fromSource, Dir: w.dir, Env: w.env}, "./...")
	if err != nil || packages.PrintErrors(loaded) > 0 {
		t.Fatalf("the module does not type-check (error: %v)", err)
	}
	interfaces, concrete := 0, 0
	for _, pkg := range loaded {
		if strings.Contains(pkg.PkgPath, "/internal/stub") {
			continue
		}
		for _, name := range pkg.Types.Scope().Names() {
			source, isType := pkg.Types.Scope().Lookup(name).(*types.TypeName)
			if !isType || inStubFile(pkg, source) {
				continue
			}
			if iface, ok := source.Type().Underlying().(*types.Interface); ok && iface.IsMethodSet() {
				interfaces++
				expectMethods(t, pkg, source, slices.Collect(iface.Methods()))
			} else if methods := exportedMethods(pkg, source); !ok && len(methods) > 0 {
				concrete++
				expectMethods(t, pkg, source, methods)
			}
		}
	}
	t.Logf("checked the stubs of %d interfaces and %d other types", interfaces, concrete)
	if interfaces < 50 || concrete < 100 {
		t.Error("that is too few for the standard library")
	}
}

func inStubFile(pkg *packages.Package, object types.Object) bool {
	return strings.HasSuffix(pkg.Fset.File(object.Pos()).Name(), "_stub.go")
}

// exportedMethods returns those of an exported type, less what generated files declare.
func exportedMethods(pkg *packages.Package, source *types.TypeName) (methods []*types.Func) {
	isGenerated := func(object types.Object) bool {
		return slices.ContainsFunc(pkg.Syntax, func(f *ast.File) bool {
			return f.FileStart <= object.Pos() && object.Pos() < f.FileEnd && ast.IsGenerated(f)
		})
	}
	if !source.Exported() || source.IsAlias() || isGenerated(source) {
		return nil
	}
	for selection := range types.NewMethodSet(types.NewPointer(source.Type())).Methods() {
		if method := selection.Obj().(*types.Func); method.Exported() && !isGenerated(method) {
			methods = append(methods, method)
		}
	}
	return methods
}

// expectMethods checks that a type's stub has these methods with identical signatures. For all
// the methods of an interface, that is to implement it.
func expectMethods(t *testing.T, pkg *packages.Package, source *types.TypeName, methods []*types.Func) {
	stub := pkg.Types.Scope().Lookup(source.Name() + "Stub")
	if stub == nil {
		t.Errorf("%s.%s has no stub", pkg.PkgPath, source.Name())
		return
	}
	sourceType, stubType := source.Type(), stub.Type()
	if named, ok := sourceType.(*types.Named); ok && named.TypeParams().Len() > 0 {
		var args []types.Type
		for param := range named.TypeParams().TypeParams() {
			args = append(args, param)
		}
		instance := func(generic types.Type) types.Type {
			return must(t, func() (types.Type, error) { return types.Instantiate(nil, generic, args, true) })
		}
		sourceType, stubType = instance(sourceType), instance(stubType)
	}
	for _, method := range methods {
		want, _, _ := types.LookupFieldOrMethod(sourceType, true, method.Pkg(), method.Name())
		got, _, _ := types.LookupFieldOrMethod(stubType, true, method.Pkg(), method.Name())
		if got, ok := got.(*types.Func); !ok || !types.Identical(got.Type(), want.Type()) {
			t.Errorf("%s.%s has %v, want %v", pkg.PkgPath, stub.Name(), got, want)
		}
	}
}
