package parse

import (
	"path/filepath"
	"slices"

	"github.com/autostub/autostub/internal/model"
)

// warnOfUntidyModule says to run "go mod tidy" where a stub imports a module that so far only a
// dependency did. That happens when a type embeds a dependency's, whose methods name a third module.
func (r *resolver) warnOfUntidyModule() {
	if r.own.module == nil {
		return
	}
	var paths []string
	for d := range r.own.decls {
		for _, t := range inheritedTypes(d) {
			for _, qualifier := range t.Qualifiers {
				paths = append(paths, qualifier.Import.Path)
			}
		}
	}
	slices.Sort(paths)
	for _, path := range slices.Compact(paths) {
		at, untidy := r.own.module.Untidy(path)
		if untidy && !r.own.imports(path) && !r.isStandard(path) {
			r.note(model.NewNote(model.Warning, "go-mod-tidy", at,
				"a stub imports %s, which makes its module a direct requirement: run \"go mod tidy\"", path))
		}
	}
}

// inheritedTypes returns the types in the stub of a type that other packages' files may have spelled.
func inheritedTypes(d *decl) []*model.Type {
	var types []*model.Type
	addSignature := func(signature *model.Signature) {
		for _, param := range slices.Concat(signature.Params, signature.Results) {
			types = append(types, param.Type)
		}
	}
	if d.spec != nil && d.Signature != nil {
		addSignature(d.Signature)
	}
	for _, m := range d.Members {
		switch {
		case !m.Wanted || m.Problem != "":
		case !m.IsMethod:
			types = append(types, m.Type)
		case len(m.Origins) == 0 || !d.file.folder.hasFile(m.Origins[0].File):
			addSignature(m.Signature)
		}
	}
	return types
}

func (f *folder) hasFile(src *model.Source) bool {
	return filepath.Dir(src.Path) == f.dir
}

// imports reports whether one of the parsed files imports a package.
func (f *folder) imports(path string) bool {
	for _, src := range f.files {
		for _, line := range src.imports {
			if line.Path == path {
				return true
			}
		}
	}
	return false
}
