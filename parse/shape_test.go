package parse

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/autostub/autostub/internal/model"
)

// randomTypes returns packages p0 to p2, whose types embed one another in chains, diamonds and cycles.
func randomTypes(random *rand.Rand) []string {
	const packages, typesInEach = 3, 5
	var sources, interfaces, all []string
	for p := range packages {
		name := fmt.Sprint("p", p)
		var text strings.Builder
		for i := range typesInEach {
			self := fmt.Sprintf("T%d%d", p, i)
			isInterface := random.IntN(3) == 0
			choices := all
			if isInterface {
				choices = interfaces
			} else if i < typesInEach-1 && random.IntN(8) == 0 {
				choices = []string{fmt.Sprintf("*%s.S%d", name, p)} // closes a cycle
			}
			var lines []string
			for range min(len(choices), random.IntN(3)) {
				// Recent types are likelier, which makes chains.
				embedded := choices[max(len(choices)-1-random.IntN(4), 0)]
				embedded = strings.Replace(embedded, name+".", "", 1)
				if !slices.Contains(lines, embedded) {
					lines = append(lines, embedded)
				}
			}
			method := fmt.Sprintf("M%d()", random.IntN(5))
			if isInterface {
				fmt.Fprintf(&text, "type %s interface { %s }\n", self, strings.Join(append(lines, method), "; "))
				interfaces = append(interfaces, name+"."+self)
			} else {
				fmt.Fprintf(&text, "type %s struct { %s }\nfunc (%s) %s {}\n", self, strings.Join(lines, "; "), self, method)
			}
			all = append(all, name+"."+self)
		}
		fmt.Fprintf(&text, "type S%d struct { T%d%d }\n", p, p, typesInEach-1)
		head := "package " + name + "\n"
		for earlier := range p {
			head += fmt.Sprintf("import \"m/p%d\"\n", earlier)
		}
		sources = append(sources, head+text.String())
	}
	return sources
}

type packagesByPath map[string]*types.Package

func (p packagesByPath) Import(path string) (*types.Package, error) { return p[path], nil }

// go/types is the oracle for the methods that a type has, and for which declaration each one is.
func TestMethodSetsAgreeWithGoTypes(t *testing.T) {
	for seed := range uint64(300) {
		archive := "-- go.mod --\nmodule m\n\ngo 1.22\n"
		fset, checked := token.NewFileSet(), packagesByPath{}
		for p, source := range randomTypes(rand.New(rand.NewPCG(seed, 0))) {
			archive += fmt.Sprintf("-- p%d/a.go --\n%s", p, source)
			file, err := parser.ParseFile(fset, "a.go", source, 0)
			if err != nil {
				t.Fatal(err)
			}
			config := types.Config{Importer: checked, Error: func(error) {}} // an import may be unused
			path := fmt.Sprint("m/p", p)
			checked[path], _ = config.Check(path, fset, []*ast.File{file}, nil)
		}
		for _, pkg := range load(t, archive, false).Packages {
			for d := range pkg.Decls {
				if d.Owner != "" {
					continue
				}
				got, want := methodsOfStub(d), methodsOfType(fset, checked[pkg.Path].Scope().Lookup(d.Name).Type())
				if !slices.Equal(got, want) {
					t.Fatalf("seed %d, %s: got %v, want %v\n%s", seed, d.Name, got, want, archive)
				}
			}
		}
	}
}

// methodsOfStub returns the names of the methods, each with the line of its declaration. Several
// interfaces may declare one method, so an interface's have no line.
func methodsOfStub(d *model.Decl) []string {
	var methods []string
	for _, m := range d.Members {
		switch {
		case !m.IsMethod:
		case m.Origins[0].Interface != nil:
			methods = append(methods, m.Name)
		default:
			methods = append(methods, fmt.Sprint(m.Name, ":", m.Origins[0].Line))
		}
	}
	slices.Sort(methods)
	return methods
}

func methodsOfType(fset *token.FileSet, t types.Type) []string {
	var methods []string
	for selection := range types.NewMethodSet(t).Methods() {
		method := selection.Obj().(*types.Func)
		if types.IsInterface(method.Signature().Recv().Type()) {
			methods = append(methods, method.Name())
		} else {
			methods = append(methods, fmt.Sprint(method.Name(), ":", fset.Position(method.Pos()).Line))
		}
	}
	slices.Sort(methods)
	return methods
}
