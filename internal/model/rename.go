package model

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
}

// Uses is what a search for the uses of renamed stubs found.
type Uses struct {
	// Changes rewrites the files that autostub does not own.
	Changes []Change
	// InStubFiles gives, by path and then by byte offset, the new names of identifiers in stub
	// files. The planner applies those that lie in the person's code.
	InStubFiles map[string]map[int]string
	// Requalified gives, by path and then by the byte offset of a bare name or of a qualifier, the
	// package that a stub has moved to. InStubFiles has every path that it has.
	Requalified map[string]map[int]*Import
	Notes       []Note
}
