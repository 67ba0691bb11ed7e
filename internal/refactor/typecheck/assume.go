package typecheck

import (
	"go/token"
	"go/types"
	"slices"

	"github.com/autostub/autostub/internal/workspace/importpath"
)

// Assume makes a type count as declared, though it may be half typed or its package not downloaded.
// It then has a name, but is not [IsValid]. Otherwise every type that mentions it would be lost too,
// such as the whole hook of a method that takes one.
func (p *Program) Assume(path, name string) {
	if !slices.Contains(p.assumed[path], name) {
		p.assumed[path] = append(p.assumed[path], name)
	}
}

// declareAssumed adds to a package the assumed types that its folder lacks. The folder may be nil.
func (p *Program) declareAssumed(pkg *types.Package, d *Folder) {
	for _, name := range p.assumed[pkg.Path()] {
		if d != nil && d.Declares(name) {
			continue
		}
		obj := types.NewTypeName(token.NoPos, pkg, name, nil)
		types.NewNamed(obj, types.Typ[types.Invalid], nil)
		pkg.Scope().Insert(obj)
	}
}

// standIn returns a package with nothing but its assumed types, for one that cannot be loaded.
func (p *Program) standIn(path string) (*types.Package, error) {
	if p.assumed[path] == nil {
		return nil, errNotLoaded
	}
	pkg := types.NewPackage(path, importpath.AssumedName(path))
	p.declareAssumed(pkg, nil)
	pkg.MarkComplete()
	return pkg, nil
}
