package core

import (
	"fmt"
	"go/format"
	"go/types"
	"maps"
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/autostub/autostub/internal/workspace/importpath"
)

// aliasFile is a new test file that names interfaces, so that they get a stub beside it.
type aliasFile struct {
	name, path string            // of its package
	imports    map[string]string // names, by import path
	specs      []string
}

func (a *aliasFile) add(use *Use) {
	params, args := a.typeParams(use.iface.Type())
	if use.iface.isMadeUp {
		a.specs = append(a.specs, use.Stub.Of+params+" "+a.shapeOf(use))
		return
	}
	target := strings.TrimPrefix(a.qualify(use.iface.Pkg())+"."+use.iface.Name(), ".")
	if params == "" {
		a.specs = append(a.specs, use.Stub.Of+" = "+target)
		return
	}
	// A generic alias needs Go 1.24.
	a.specs = append(a.specs, use.Stub.Of+params+" interface {\n"+target+args+"\n}")
}

// typeParams returns "[K comparable, V any]" and "[K, V]" for a generic type, and else empty strings.
func (a *aliasFile) typeParams(t types.Type) (params, args string) {
	generic, ok := t.(interface{ TypeParams() *types.TypeParamList })
	if !ok || generic.TypeParams().Len() == 0 {
		return "", ""
	}
	var declared, names []string
	for param := range generic.TypeParams().TypeParams() {
		declared = append(declared, param.Obj().Name()+" "+types.TypeString(param.Constraint(), a.qualify))
		names = append(names, param.Obj().Name())
	}
	return "[" + strings.Join(declared, ", ") + "]", "[" + strings.Join(names, ", ") + "]"
}

// shapeOf spells the interface that has the methods of a mock. For a func type that is one with
// the method Call, whose stub is the same.
func (a *aliasFile) shapeOf(use *Use) string {
	var methods []string
	for _, name := range use.Methods {
		method, _, _ := types.LookupFieldOrMethod(use.iface.Type(), true, use.iface.Pkg(), name)
		if use.IsFunc {
			name = "Call"
		}
		methods = append(methods, name+strings.TrimPrefix(types.TypeString(method.Type(), a.qualify), "func"))
	}
	return "interface {\n" + strings.Join(methods, "\n") + "\n}"
}

func (a *aliasFile) qualify(pkg *types.Package) string {
	if pkg.Path() == a.path {
		return ""
	}
	if a.imports == nil {
		a.imports = map[string]string{}
	}
	if a.imports[pkg.Path()] == "" {
		name := pkg.Name()
		for n := 2; slices.Contains(slices.Collect(maps.Values(a.imports)), name); n++ {
			name = pkg.Name() + strconv.Itoa(n)
		}
		a.imports[pkg.Path()] = name
	}
	return a.imports[pkg.Path()]
}

func (a *aliasFile) text(header string) []byte {
	var out strings.Builder
	if header != "" {
		out.WriteString(header + "\n")
	}
	fmt.Fprintf(&out, "package %s\n\n", a.name)
	var standard, others []string
	for _, importPath := range slices.Sorted(maps.Keys(a.imports)) {
		line := strconv.Quote(importPath)
		if a.imports[importPath] != path.Base(importPath) {
			line = a.imports[importPath] + " " + line
		}
		if importpath.LooksStandard(importPath) {
			standard = append(standard, line)
		} else {
			others = append(others, line)
		}
	}
	if lines := slices.Concat(standard, []string{""}, others); len(lines) == 2 {
		fmt.Fprintf(&out, "import %s\n\n", strings.Join(lines, ""))
	} else if len(lines) > 2 {
		fmt.Fprintf(&out, "import (\n%s\n)\n\n", strings.Join(lines, "\n"))
	}
	out.WriteString("// Naming an interface here gives the tests its stub.\n\n")
	for _, spec := range a.specs {
		fmt.Fprintf(&out, "type %s\n\n", spec)
	}
	// Text that does not parse is written as it is, and the check of the result reports it.
	formatted, err := format.Source([]byte(out.String()))
	if err != nil {
		return []byte(out.String())
	}
	return formatted
}
