package parse

import (
	"maps"
	"slices"

	"github.com/autostub/autostub/internal/model"
)

// warnOfUntidyModule says to run "go mod tidy" where a stub imports a module that so far only a
// dependency did. That happens when a type embeds a dependency's, whose methods name a third module.
func (r *resolver) warnOfUntidyModule() {
	if r.own.module == nil {
		return
	}
	for _, path := range slices.Sorted(maps.Keys(r.inheritedImports)) {
		at, untidy := r.own.module.Untidy(path)
		if untidy && !r.own.imports(path) && !r.isStandard(path) {
			r.note(model.NewNote(model.Warning, "go-mod-tidy", at,
				"a stub imports %s, which makes its module a direct requirement: run \"go mod tidy\"", path))
		}
	}
}

// noteInheritedImports records the packages in a method's signature or a field's type, which another
// package may have spelled. Either may be nil.
func (r *resolver) noteInheritedImports(signature *model.Signature, fieldType *model.Type) {
	note := func(t *model.Type) {
		for _, qualifier := range t.Qualifiers {
			r.inheritedImports[qualifier.Import.Path] = true
		}
	}
	if fieldType != nil {
		note(fieldType)
	}
	if signature != nil {
		for _, param := range slices.Concat(signature.Params, signature.Results) {
			note(param.Type)
		}
	}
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
