package model

// Scan is what a quick look at one folder's Go files finds out for stubs on demand. It depends on no
// other folder, so the cache can keep it for as long as the files stay the same.
type Scan struct {
	Key     string // sums up what was looked for
	Package string // the name in its source files, or "" if it has none

	Files   []ScannedFile // those that mention what may be a stub
	Helpers []string      // the exported names in its stub files that do not look like a stub's

	Runtimes []string // the import paths of the runtimes that any of its files uses

	HasStubFiles bool
	HasTraces    bool // a file has a marker, or is autostub's own
	// TestsDeclare is set if a test file may declare something that has a stub, or is to get one.
	TestsDeclare bool
}

// ScannedFile is a file that mentions what may be a stub.
type ScannedFile struct {
	Path, Package string
	IsStubFile    bool
	Broken        bool // it does not parse, so there may be more mentions
	Imports       []ImportLine
	Mentions      []Mention
	Unimported    []string // "stub" and "is", if it uses them as packages and seems not to import them
}

// Mention is the first use in a file of Name or Qualifier.Name, which the file does not declare.
type Mention struct {
	Qualifier, Name string
	Line, Column    int // of the name
}
