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
	target := a.qualify(use.iface.Pkg()) + "." + use.iface.Name()
	target = strings.TrimPrefix(target, ".")

	generic, _ := use.iface.Type().(interface{ TypeParams() *types.TypeParamList })
	if generic == nil || generic.TypeParams().Len() == 0 {
		a.specs = append(a.specs, use.Stub.Of+" = "+target)
		return
	}
	// A generic alias needs Go 1.24.
	var params, args []string
	for param := range generic.TypeParams().TypeParams() {
		params = append(params, param.Obj().Name()+" "+types.TypeString(param.Constraint(), a.qualify))
		args = append(args, param.Obj().Name())
	}
	a.specs = append(a.specs, fmt.Sprintf("%s[%s] interface {\n%s[%s]\n}",
		use.Stub.Of, strings.Join(params, ", "), target, strings.Join(args, ", ")))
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
