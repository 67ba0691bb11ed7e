package model

import (
	"slices"

	"github.com/autostub/autostub/internal/workspace/importpath"
)

// Import is a package as a file names it.
type Import struct {
	Path     string
	Name     string // the name in use, or "_" or "."
	Explicit bool   // the import line spells the name

	// Missing is set for a stub file's import of a folder of its module that is not there.
	Missing bool
	// Exports reports whether a dot import of a stub file brings a name. It is nil if that is not known.
	Exports func(name string) bool
	// Above and After hold the person's comments on the import line of a stub file.
	Above, After string
}

// ImportLine is an import as it is written. Its Name is empty unless the line spells one.
type ImportLine struct{ Name, Path string }

// Assumed returns the import with the name that its line spells, or else that its path suggests.
func (line ImportLine) Assumed() *Import {
	if line.Name != "" {
		return &Import{Path: line.Path, Name: line.Name, Explicit: true}
	}
	return &Import{Path: line.Path, Name: importpath.AssumedName(line.Path)}
}

// ImportNamed returns the import with this name, or nil.
func ImportNamed(imports []*Import, name string) *Import {
	for _, imp := range imports {
		if imp.Name == name {
			return imp
		}
	}
	return nil
}

// Type is a type as a stub file spells it, less the package names, which are settled per file.
type Type struct {
	Text       string
	Qualifiers []Qualifier
	// Loose is set if gofmt may lay the text out differently.
	Loose bool
}

// Instance returns a generic type with its arguments, or the type itself if there are none.
func (t *Type) Instance(args []*Type) *Type {
	if len(args) == 0 {
		return t
	}
	instance := &Type{Text: t.Text, Qualifiers: slices.Clone(t.Qualifiers), Loose: t.Loose}
	separator := "["
	for _, arg := range args {
		instance.Text += separator
		for _, q := range arg.Qualifiers {
			instance.Qualifiers = append(instance.Qualifiers, Qualifier{len(instance.Text) + q.Offset, q.Import})
		}
		instance.Text += arg.Text
		instance.Loose = instance.Loose || arg.Loose
		separator = ", "
	}
	instance.Text += "]"
	return instance
}

// Qualifier says that the name at an offset of a type's text belongs to another package.
type Qualifier struct {
	Offset int
	Import *Import
}

// Param is a parameter, a result or a type parameter. Names that share a type in the source share
// its pointer.
type Param struct {
	Name string
	Type *Type
}

// Signature is the parameters and results of a function.
type Signature struct {
	Params, Results []Param
	Variadic        bool // the last parameter's type is then that of its elements
}
