// Package carry fits a person's code to a new name, signature or package.
//
// Each entry point takes one piece of an old stub file and the file that it goes to, and returns
// the new text with its warnings. The only thing that it changes is the file's list of imports.
package carry

import (
	"fmt"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/render"
)

// Destination is the stub file that code goes to.
type Destination struct {
	Package *model.Package
	Source  *model.Source // nil if the file has lost its source
	// Imports gets the packages that the carried code needs.
	Imports *render.Imports
	// Declared reports whether the file's package has a name at its top level after the run.
	Declared func(name string) bool

	Renames Renames
	// Uses holds the renames that only type information could find.
	Uses model.Uses
	// MovedImports maps an old import path to the new one, as [MovedImports] returns it.
	MovedImports map[string]string
	Runtimes     []*model.Runtime
}

// Origin is the stub file that code comes from.
type Origin struct {
	Package *model.Package
	File    *model.StubFile
}

// OldName is a name that the old stub files of a package declare.
type OldName struct {
	Package     *model.Package
	Owner, Name string // Owner is the stub type of a method, hook or field
}

// Renames says what becomes of the names that old code may use.
type Renames struct {
	// Names holds the new name of each stub, hook and runtime field that lives on.
	Names map[OldName]string
	// Stubs holds both versions of each stub that lives on.
	Stubs map[OldName]Change
	// Types maps the old name of a source type to its new one, as far as markers tell.
	Types map[string]string
}

// Change is a stub before and after the run.
type Change struct {
	Old *model.Stub
	New Stub
}

// Stub is what a stub is to be.
type Stub struct {
	Kind        model.Kind
	Owner, Name string // Owner is the stub type of a method
	TypeParams  []model.Param
	Signature   *model.Signature // of a func or method
	Type        *model.Type      // of a var, where its source shows it
}

// FullName returns Name, or Type.Method.
func (s Stub) FullName() string { return model.Qualified(s.Owner, s.Name) }

// Result is a piece of code as it must read now.
type Result struct {
	Text     string
	Warnings []Warning
	// Lossy is set if Text lacks something that the person wrote. The caller must archive the old version.
	Lossy bool
	// Imports holds the paths of the packages that Text uses.
	Imports []string
}

// Warning is a note on carried code, whose place in the new file is not known yet.
type Warning struct {
	Code string
	// Word is what the note points at: a name, a "qualifier." or a ".selector". If it is empty, the
	// note points at the declaration.
	Word string
	Text string
}

func (r *Result) warn(code, word, format string, args ...any) {
	r.Warnings = append(r.Warnings, Warning{Code: code, Word: word, Text: fmt.Sprintf(format, args...)})
}

// isApart reports whether the stubs are in another package than their source.
func (to *Destination) isApart() bool { return to.Package.Home.Dir != to.Package.Dir }
