package rename

import (
	"cmp"
	"go/ast"
	"go/types"
	"path"
	"slices"
	"strconv"

	"github.com/autostub/autostub/internal/edit"
	"github.com/autostub/autostub/internal/refactor/typecheck"
	"github.com/autostub/autostub/internal/workspace/goast"
)

// dropImports takes out the imports that only the moved uses need, and returns their names.
func (s *search) dropImports(pkg typecheck.Package, f *typecheck.File, moved []verdict) map[string]bool {
	leaving, left := map[*ast.Ident]bool{}, map[string]bool{}
	for _, v := range moved {
		leaving[v.Ident], left[v.object.Pkg().Path()] = true, true
	}
	// Names are "." and the path for dot imports, of which a file can have several.
	needed := map[string]bool{}
	for _, decl := range f.Syntax().Decls {
		ast.PreorderStack(decl, nil, func(n ast.Node, stack []ast.Node) bool {
			if id, ok := n.(*ast.Ident); ok && !leaving[id] {
				needed[importUsedBy(pkg, f, newSite(id, stack))] = true
			}
			return true
		})
	}
	dropped := map[string]bool{}
	for _, spec := range f.Syntax().Imports {
		name := pkg.ImportName(spec)
		key := name
		if name == "." {
			key += goast.ImportPath(spec)
		}
		if left[goast.ImportPath(spec)] && name != "_" && !needed[key] {
			s.editsOf(f).dropImports = append(s.editsOf(f).dropImports, edit.ImportOf(spec))
			dropped[name] = true
		}
	}
	return dropped
}

// importUsedBy returns the name of the import through which a site denotes something, or "".
func importUsedBy(pkg typecheck.Package, f *typecheck.File, at site) string {
	if at.selector != nil {
		if imported := pkg.Qualifier(f, at.selector); imported != nil {
			return imported.Name()
		}
		return ""
	}
	obj := pkg.Resolve(f, at.Ident)
	if typecheck.IsPackageLevel(obj) {
		return "." + obj.Pkg().Path()
	}
	return ""
}

// importQualifier returns what to write before the names of a target's new package, and imports it if need be.
func (s *search) importQualifier(pkg typecheck.Package, f *typecheck.File, t *target, moved []verdict, dropped map[string]bool) string {
	if isIn(f, t.NewPackage) {
		return ""
	}
	// fits reports whether, at every use, a name is free or what is wanted.
	fits := func(name string, wanted types.Object) bool {
		return !slices.ContainsFunc(moved, func(v verdict) bool {
			obj := pkg.Lookup(f, name, v.Pos())
			_, isImport := obj.(*types.PkgName)
			isFreed := isImport && dropped[name]
			return v.target.NewPackage == t.NewPackage && obj != wanted && !isFreed
		})
	}
	for _, spec := range f.Syntax().Imports {
		name := pkg.ImportName(spec)
		switch {
		case goast.ImportPath(spec) != t.NewPackage || name == "_" || dropped[name]:
		case name == ".":
			return ""
		case fits(name, pkg.PkgNameOf(spec)):
			return name + "."
		}
	}
	added := func(name string) bool {
		return slices.ContainsFunc(s.editsOf(f).addImports, func(imp edit.Import) bool {
			return cmp.Or(imp.Alias, path.Base(imp.Path)) == name
		})
	}
	name := t.NewPackageName
	for n := 2; !fits(name, nil) || added(name); n++ {
		name = t.NewPackageName + strconv.Itoa(n)
	}
	fresh := edit.Import{Path: t.NewPackage}
	if name != t.NewPackageName || name != path.Base(t.NewPackage) {
		fresh.Alias = name
	}
	s.editsOf(f).addImports = append(s.editsOf(f).addImports, fresh)
	return name + "."
}
