package e2e

import (
	"flag"
	"fmt"
	"go/types"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/tools/go/packages"
)

var apiFile = flag.String("api", "", "write the exported API to this file, for a new release")

// TestReleasedAPIStays holds the top-level packages to the lists in testdata/frozen/api. The lists
// include the internal types that another module can reach through a result or a field.
func TestReleasedAPIStays(t *testing.T) {
	if testing.Short() {
		t.Skip("it runs the go command")
	}
	t.Parallel()
	present := exportedAPI(t, moduleRoot(t))
	if *apiFile != "" {
		text := strings.Join(slices.Sorted(maps.Keys(present)), "\n") + "\n"
		if err := os.WriteFile(*apiFile, []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	lists, _ := filepath.Glob(filepath.Join(moduleRoot(t), "testdata", "frozen", "api", "*.txt"))
	if len(lists) == 0 {
		t.Fatal("testdata/frozen/api is empty")
	}
	for _, list := range lists {
		text := must(t, func() ([]byte, error) { return os.ReadFile(list) })
		for line := range strings.Lines(string(text)) {
			if line = strings.TrimSpace(line); !present[line] {
				t.Errorf("%s has %s, which is gone or has changed", filepath.Base(list), line)
			}
		}
	}
}

// api is a set of lines, one for each name, field or method.
type api map[string]bool

func exportedAPI(t *testing.T, root string) api {
	config := &packages.Config{Mode: packages.NeedName | packages.NeedTypes, Dir: root}
	loaded, err := packages.Load(config, "./archive", "./backup", "./config", "./parse", "./sync")
	if err != nil || packages.PrintErrors(loaded) > 0 {
		t.Fatalf("the module does not load (error: %v)", err)
	}
	lines := api{}
	for _, pkg := range loaded {
		for _, name := range pkg.Types.Scope().Names() {
			object := pkg.Types.Scope().Lookup(name)
			if !object.Exported() {
				continue
			}
			line := fmt.Sprintf("%s.%s %s", pkg.Name, name, lines.spell(object.Type()))
			if constant, ok := object.(*types.Const); ok {
				line += " = " + constant.Val().String()
			}
			lines[line] = true
		}
	}
	return lines
}

// spell returns a type without aliases and parameter names, which may change. It adds the members
// of the module's types that it meets.
func (a api) spell(typ types.Type) string {
	switch typ := types.Unalias(typ).(type) {
	case *types.Pointer:
		return "*" + a.spell(typ.Elem())
	case *types.Slice:
		return "[]" + a.spell(typ.Elem())
	case *types.Map:
		return "map[" + a.spell(typ.Key()) + "]" + a.spell(typ.Elem())
	case *types.Signature:
		return "func" + a.spell(typ.Params()) + " " + a.spell(typ.Results())
	case *types.Tuple:
		var list []string
		for variable := range typ.Variables() {
			list = append(list, a.spell(variable.Type()))
		}
		return "(" + strings.Join(list, ", ") + ")"
	case *types.Named:
		name := types.TypeString(typ, (*types.Package).Name)
		if pkg := typ.Obj().Pkg(); pkg != nil && strings.HasPrefix(pkg.Path(), "github.com/autostub/") {
			a.addMembers(name, typ)
		}
		return name
	default:
		return types.TypeString(typ, (*types.Package).Name)
	}
}

func (a api) addMembers(name string, typ *types.Named) {
	if a["type "+name] {
		return
	}
	a["type "+name] = true
	methods := types.NewMethodSet(types.NewPointer(typ))
	switch underlying := typ.Underlying().(type) {
	case *types.Struct:
		for field := range underlying.Fields() {
			if field.Exported() {
				a[name+"."+field.Name()+" "+a.spell(field.Type())] = true
			}
		}
	case *types.Interface:
		// A further method would break the types that implement it.
		methods = types.NewMethodSet(typ)
		a[fmt.Sprintf("%s has %d methods", name, methods.Len())] = true
	default:
		a[name+" is "+a.spell(underlying)] = true
	}
	for method := range methods.Methods() {
		if method.Obj().Exported() {
			a[name+"."+method.Obj().Name()+" "+a.spell(method.Type())] = true
		}
	}
}
