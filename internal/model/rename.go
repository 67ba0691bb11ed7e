package model

import "github.com/autostub/autostub/internal/signature"

// Rename says that something which tests can name in a stub file is about to change its name or
// its package, or to go.
type Rename struct {
	Dir, Package string // the folder and import path of the stub files that declare it now
	Owner        string // for a method, hook or field, the present name of its stub type
	Old          string // empty if the whole package moves, as the runtime can
	New          string // empty, with Old set, if it goes: its uses can only be listed

	// NewPackage and NewPackageName are set if it moves to another package.
	NewPackage, NewPackageName string
	// IntoTest is set if it moves to a test file, where other packages cannot see it.
	IntoTest bool
	// Folder is set, with Old empty, if a person has already renamed the package's folder.
	Folder bool

	// Reused is set if another stub or hook has the old name after the run, as in a swap. A use of
	// that name then compiles before and after, so its text does not show whether it has followed.
	Reused bool

	private privateRename
}

// Origin says where a change to a stub was seen.
type Origin struct {
	ID     string // of the old stub; empty if it has lost its marker
	Name   string // of the old stub
	File   string // the stub file that holds it
	Source string // the file that declares what it mirrors now
}

// Reshape says that the stub of a method or func is about to get a new signature. Its names are
// those that the stub files have now; a Rename may change them in the same run.
type Reshape struct {
	Dir, Package string // as in Rename
	Owner        string // for a method, its stub type
	Hook         string // empty if it has none
	Origin       Origin
	Change       signature.Change
}

// ChangesStubs reports whether a plan renames, moves or drops a stub, or gives it a new signature.
func ChangesStubs(plan *Plan) bool { return len(plan.Renames)+len(plan.private.Reshapes) > 0 }

// Uses is what a search for the uses of changed stubs found.
type Uses struct {
	// Changes rewrites the files that autostub does not own.
	Changes []Change
	// InStubFiles holds, by path and then by byte offset, the new names of identifiers in stub
	// files. The planner applies those that lie in the person's code.
	InStubFiles map[string]map[int]string
	// Requalified holds, by path and then by the byte offset of a bare name or of a qualifier, the
	// package that a stub has moved to. InStubFiles has every path that it has.
	Requalified map[string]map[int]*Import
	Notes       []Note
}
