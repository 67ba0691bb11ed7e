package typecheck

import (
	"go/types"
	"slices"

	"github.com/autostub/autostub/internal/model"
)

// Reload reads the project again, through another cfg.Memory. The packages from outside the
// project that have been checked are not checked again.
func (p *Program) Reload(cfg *model.Config) *Program {
	next := Load(cfg)
	next.Fset = p.Fset // no file has been parsed yet
	for dir, d := range p.folders {
		if d.Foreign {
			next.folders[dir] = d
		}
	}
	for key, old := range p.views {
		if key.module == nil {
			continue
		}
		module, _ := next.Workspace.ModuleOf(key.module.Dir)
		v := next.view(module, key.build, key.depth)
		for d, pkg := range old.foreignPackages() {
			v.imported[d] = pkg
		}
	}
	return next
}

// foreignPackages returns the imported packages that depend on nothing in the project.
func (v *view) foreignPackages() map[*Folder]*types.Package {
	isForeign := map[*types.Package]bool{}
	for d, pkg := range v.imported {
		if pkg != nil && !d.Foreign {
			isForeign[pkg] = false
		}
	}
	var decide func(*types.Package) bool
	decide = func(pkg *types.Package) bool {
		if _, known := isForeign[pkg]; !known {
			isForeign[pkg] = !slices.ContainsFunc(pkg.Imports(), func(imported *types.Package) bool { return !decide(imported) })
		}
		return isForeign[pkg]
	}
	foreign := map[*Folder]*types.Package{}
	for d, pkg := range v.imported {
		if pkg != nil && decide(pkg) {
			foreign[d] = pkg
		}
	}
	return foreign
}
