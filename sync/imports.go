package sync

import (
	"go/token"
	"slices"
	"strings"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/render"
	"github.com/autostub/autostub/internal/workspace/importpath"
)

// importOf gives the package that a qualifier stands for, or nil if it is none. One that the
// person has not imported is looked for among the source's imports and in the standard library.
func (c *carrier) importOf(ref model.Ref) *model.Import {
	if ref.Kind != model.Selected {
		return nil
	}
	if imp := model.ImportNamed(c.code.Imports, ref.Name); imp != nil {
		return c.importNow(imp)
	}
	if c.declared(ref.Name) || c.from.Declared[ref.Name] || c.renamed[oldName{from: c.from, name: ref.Name}] != "" || slices.Contains(c.hidden, ref.Name) {
		return nil
	}
	if c.source != nil {
		if imp := model.ImportNamed(c.source.Imports, ref.Name); imp != nil && imp.Path != "C" {
			return imp
		}
	}
	switch {
	case slices.Contains(c.file.Standard, ref.Name):
		return &model.Import{Path: ref.Name, Name: ref.Name}
	case ref.Name == "stub" && c.Runtime != "":
		return render.RuntimeImport(c.Runtime)
	case ref.Name == c.Name && c.Home.Dir != c.Dir:
		return c.selfImport()
	}
	return nil
}

// importNow follows a package that has moved: the runtime, or one that the source now takes from
// elsewhere under the same name.
func (w *fileWriter) importNow(imp *model.Import) *model.Import {
	now := w.newPaths[imp.Path]
	if imp.Missing && w.source != nil {
		if namesake := model.ImportNamed(w.source.Imports, imp.Name); namesake != nil && namesake.Path != imp.Path {
			now = namesake.Path
		} else if namesake == nil && imp.Name == w.Name && w.Home.Dir != w.Dir {
			now = w.Path
		}
	}
	for _, runtime := range w.run.Runtimes {
		if rest, within := strings.CutPrefix(imp.Path+"/", runtime.Path+"/"); within && runtime.Former && w.Runtime != "" {
			now = strings.TrimSuffix(w.Runtime+"/"+rest, "/")
		}
	}
	if now == "" {
		return imp
	}
	return &model.Import{Path: now, Name: imp.Name, Explicit: imp.Explicit && imp.Name != "stub" || imp.Name != importpath.AssumedName(now), Exports: imp.Exports}
}

// findNewPaths lists the imports whose name the signatures now use for another path.
func (w *fileWriter) findNewPaths() {
	w.newPaths = map[string]string{}
	for _, s := range w.contents {
		if s.old == nil || s.signature == nil || s.frozen {
			continue
		}
		for _, param := range slices.Concat(s.signature.Params, s.signature.Results) {
			for _, q := range param.Type.Qualifiers {
				was := model.ImportNamed(s.old.Imports(), q.Import.Name)
				if was == nil || was.Path == q.Import.Path || model.ImportNamed(w.source.Imports, was.Name) == nil && w.Home.Dir == w.Dir ||
					slices.ContainsFunc(w.source.Imports, func(imp *model.Import) bool { return imp.Path == was.Path }) {
					continue
				}
				spelled := was.Name + "." + wordInType.FindString(param.Type.Text[q.Offset:])
				if slices.ContainsFunc(slices.Concat(s.old.Params, s.old.Results), func(f model.Field) bool { return indexWord(f.Type, spelled) >= 0 }) {
					w.newPaths[was.Path] = q.Import.Path
				}
			}
		}
	}
}

// keepDotImport reports whether a dot import may be what brings a name.
func (c *carrier) keepDotImport(name string) (found bool) {
	for _, imp := range c.code.Imports {
		if imp.Name == "." && token.IsExported(name) && (imp.Exports == nil || imp.Exports(name)) {
			c.imports.Keep(c.importNow(imp))
			found = true
		}
	}
	return found
}

func (p *planner) selfImport() *model.Import {
	return &model.Import{Path: p.Path, Name: p.Name, Explicit: p.Name != importpath.AssumedName(p.Path)}
}
