package refactor

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/autostub/autostub/internal/locate"
)

// moduleOf gives the module around a folder, or nil. The planner reports a go.mod that is broken.
func (t *tree) moduleOf(dir string) *locate.Module {
	top := locate.Above(dir, "go.mod")
	m, known := t.modules[top]
	if !known && top != "" {
		m, _ = t.locator.Module(top)
		t.modules[top] = m
	}
	return m
}

// importPath gives the path by which a folder's package is imported.
func (d *folder) importPath() string {
	if d.module == nil {
		return filepath.ToSlash(d.dir)
	}
	return d.module.ImportPath(d.dir)
}

// localFolder gives the folder of a package that m uses in place, or nil. A nested module that
// gets its parent's packages from the module cache thus never sees the parent's stubs.
func (t *tree) localFolder(m *locate.Module, pkg string) *folder {
	key := localKey{m, pkg}
	d, known := t.locals[key]
	if !known {
		if dir := t.locator.Near(m, pkg); dir != "" && !t.locator.Immutable(dir) && !isVendored(dir, pkg) {
			d = t.folder(dir, false)
		}
		t.locals[key] = d
	}
	return d
}

type localKey struct {
	module *locate.Module
	pkg    string
}

func isVendored(dir, pkg string) bool {
	return strings.HasSuffix(filepath.ToSlash(dir), "/vendor/"+pkg)
}

// reaches reports whether a chain of imports leads from one of paths to a folder that goal accepts.
func (t *tree) reaches(m *locate.Module, paths []string, goal func(*folder) bool) bool {
	seen := map[string]bool{}
	for queue := slices.Clone(paths); len(queue) > 0; queue = queue[1:] {
		if seen[queue[0]] {
			continue
		}
		seen[queue[0]] = true
		d := t.localFolder(m, queue[0])
		if d == nil {
			continue
		}
		if goal(d) {
			return true
		}
		for _, f := range d.files {
			if !f.isTest() {
				queue = append(queue, f.importPaths()...)
			}
		}
	}
	return false
}
