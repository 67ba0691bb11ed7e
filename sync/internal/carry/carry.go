// Package carry fits a person's code to a new name, signature or package.
//
// Each entry point takes one piece of an old stub file and the file that it goes to, and returns
// the new text with its warnings. The only thing that it changes is the file's list of imports.
package carry

import (
	"fmt"
	"path"
	"path/filepath"
	"slices"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/signature"
	"github.com/autostub/autostub/internal/stubfile"
)

// Destination is the stub file that code goes to.
type Destination struct {
	Package *model.Package
	Source  *model.Source // nil if the file has lost its source
	// Imports gets the packages that the carried code needs.
	Imports *stubfile.Imports
	// Declared reports whether the file's package has a name at its top level after the run.
	Declared func(name string) bool
	// OnlyInTests reports whether the file cannot see a name because only the tests of its package declare it.
	OnlyInTests func(name string) bool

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

// importPath returns the path of the package that the file is in.
func (o Origin) importPath() string {
	if dir := filepath.Dir(o.File.Path); dir != o.Package.Dir {
		return path.Join(o.Package.Path, filepath.Base(dir))
	}
	return o.Package.Path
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
	// Gone maps the types that signatures show to be renamed or moved, and whose old names mean
	// nothing any more. Packages has an import for each path that they lead to.
	Gone     map[signature.Name]signature.Name
	Packages map[string]*model.Import
}

// Change is a stub before and after the run.
type Change struct {
	Old *model.Stub
	New Stub
	// Compare compares the signature of Old, or of an earlier version of it, with the new one. The
	// type of a var counts as its one result.
	Compare func(old *model.Stub) signature.Change
}

// Stub is what a stub is to be.
type Stub struct {
	Kind        model.Kind
	Owner, Name string // Owner is the stub type of a method
	SourceName  string // of the declaration that it mirrors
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
	// Stranded is an error if the code leaves a test file, and uses a name that only tests can see.
	Stranded error

	// The rest is set for a body.

	// Fingerprint is for the archive entries that Text was made from: the one that Lossy asks for,
	// and those in Earlier.
	Fingerprint string
	Earlier     []*model.Entry
	// Restored, if set, is the one of them that Text was carried from, in place of the old body.
	// It can leave the archive unless Lossy is set.
	Restored *model.Entry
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
	warning := Warning{Code: code, Word: word, Text: fmt.Sprintf(format, args...)}
	if !slices.Contains(r.Warnings, warning) {
		r.Warnings = append(r.Warnings, warning)
	}
}

// isApart reports whether the stubs are in another package than their source.
func (to *Destination) isApart() bool { return to.Package.Home.Dir != to.Package.Dir }
