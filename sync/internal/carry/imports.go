package carry

import (
	"go/token"
	"slices"
	"strings"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/stubfile"
	"github.com/autostub/autostub/internal/workspace/importpath"
	"github.com/autostub/autostub/sync/internal/words"
)

// importOf returns the package that a qualifier stands for, or nil if it is none. One that the
// person has not imported is looked for among the source's imports and in the standard library.
func (c *carrier) importOf(ref model.Ref) *model.Import {
	if ref.Kind != model.Selected {
		return nil
	}
	if imp := model.ImportNamed(c.code.Imports, ref.Name); imp != nil {
		return c.to.Import(imp)
	}
	isTopLevel := c.to.Declared(ref.Name) || c.from.Package.Declared[ref.Name] || c.renamed(ref.Name) != ""
	if isTopLevel || slices.Contains(c.inScope, ref.Name) {
		return nil
	}
	if c.to.Source != nil {
		if imp := model.ImportNamed(c.to.Source.Imports, ref.Name); imp != nil && imp.Path != "C" {
			return imp
		}
	}
	if imp := model.ImportNamed(model.Private(c.from.File).Offered, ref.Name); imp != nil {
		return imp
	}
	pkg := c.to.Package
	switch {
	case slices.Contains(c.from.File.Standard, ref.Name):
		return &model.Import{Path: ref.Name, Name: ref.Name}
	case ref.Name == "stub" && pkg.Runtime != "":
		return stubfile.RuntimeImport(pkg.Runtime)
	case ref.Name == pkg.Name && c.to.isApart():
		return importOfPackage(pkg)
	}
	return nil
}

// Import returns an old import as it must read now. It follows a package that has moved: the
// runtime, or one that the source now takes from elsewhere under the same name.
func (to *Destination) Import(imp *model.Import) *model.Import {
	path := to.newPath(imp)
	if path == "" {
		return imp
	}
	keepsName := imp.Explicit && imp.Name != "stub"
	explicit := keepsName || imp.Name != importpath.AssumedName(path)
	return &model.Import{Path: path, Name: imp.Name, Explicit: explicit, Exports: imp.Exports}
}

// newPath returns the path that an import has moved to, or "".
func (to *Destination) newPath(imp *model.Import) string {
	pkg := to.Package
	for _, runtime := range slices.Backward(to.Runtimes) {
		rest, within := strings.CutPrefix(imp.Path+"/", runtime.Path+"/")
		if within && runtime.Former && pkg.Runtime != "" {
			return strings.TrimSuffix(pkg.Runtime+"/"+rest, "/")
		}
	}
	if imp.Missing && to.Source != nil {
		namesake := model.ImportNamed(to.Source.Imports, imp.Name)
		if namesake != nil && namesake.Path != imp.Path {
			return namesake.Path
		}
		if namesake == nil && imp.Name == pkg.Name && to.isApart() {
			return pkg.Path
		}
	}
	return to.MovedImports[imp.Path]
}

// MovedImports finds the packages whose name a file's signatures now use for another path: a
// signature still says redis.Client, but its source has gone from redis/v8 to redis/v9.
func MovedImports(pkg *model.Package, source *model.Source, changes []Change) map[string]string {
	moved := map[string]string{}
	for _, change := range changes {
		signature := change.New.Signature
		if signature == nil {
			continue
		}
		for _, param := range slices.Concat(signature.Params, signature.Results) {
			for _, qualifier := range param.Type.Qualifiers {
				was := model.ImportNamed(change.Old.Imports(), qualifier.Import.Name)
				if was == nil || was.Path == qualifier.Import.Path || importsPath(source, was.Path) {
					continue
				}
				// In a sub-package, the name may be that of the source's own package.
				sourceHasName := model.ImportNamed(source.Imports, was.Name) != nil || pkg.Home.Dir != pkg.Dir
				typeName := was.Name + "." + identifier().FindString(param.Type.Text[qualifier.Offset:])
				if sourceHasName && mentions(change.Old, typeName) {
					moved[was.Path] = qualifier.Import.Path
				}
			}
		}
	}
	return moved
}

// mentions reports whether a stub's signature has a type name.
func mentions(stub *model.Stub, typeName string) bool {
	return slices.ContainsFunc(slices.Concat(stub.Params, stub.Results), func(field model.Field) bool {
		return words.Index(field.Type, typeName) >= 0
	})
}

// keepDotImports keeps the dot imports that may bring a name, and reports whether there was one.
func (c *carrier) keepDotImports(name string) bool {
	found := false
	for _, imp := range c.code.Imports {
		if imp.Name != "." || !token.IsExported(name) {
			continue
		}
		if imp.Exports == nil || imp.Exports(name) {
			c.to.Imports.Keep(c.to.Import(imp))
			found = true
		}
	}
	return found
}

func importsPath(source *model.Source, path string) bool {
	return slices.ContainsFunc(source.Imports, func(imp *model.Import) bool { return imp.Path == path })
}

func importOfPackage(pkg *model.Package) *model.Import {
	return &model.Import{Path: pkg.Path, Name: pkg.Name, Explicit: pkg.Name != importpath.AssumedName(pkg.Path)}
}
