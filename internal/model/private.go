package model

// Other modules can reach every exported field and method of a project and of a plan, so each is a
// promise. What only autostub's own stages pass to each other is in this file instead.

// Private returns the part of a value that other modules cannot reach, as in Private(pkg).Asks.
func Private[Part any](value holder[Part]) *Part { return value.privatePart() }

type holder[Part any] interface{ privatePart() *Part }

var (
	_ holder[privateProject]  = (*Project)(nil)
	_ holder[privateRuntime]  = (*Runtime)(nil)
	_ holder[privatePackage]  = (*Package)(nil)
	_ holder[privateSummary]  = (*Summary)(nil)
	_ holder[privateStubFile] = (*StubFile)(nil)
	_ holder[privateRef]      = (*Ref)(nil)
	_ holder[privatePlan]     = (*Plan)(nil)
	_ holder[privateRename]   = (*Rename)(nil)
)

func (p *Project) privatePart() *privateProject   { return &p.private }
func (r *Runtime) privatePart() *privateRuntime   { return &r.private }
func (p *Package) privatePart() *privatePackage   { return &p.private }
func (s *Summary) privatePart() *privateSummary   { return &s.private }
func (f *StubFile) privatePart() *privateStubFile { return &f.private }
func (r *Ref) privatePart() *privateRef           { return &r.private }
func (p *Plan) privatePart() *privatePlan         { return &p.private }
func (r *Rename) privatePart() *privateRename     { return &r.private }

type privateProject struct {
	// ImportFixes add the imports that uses of stubs on demand lack. They come after Uses.Changes, and
	// the Text of a Source is as they leave it.
	ImportFixes []Change
	// ImportsOf returns what the source files of a package import, sorted. It is set on demand, where
	// a package without stubs is not parsed, and so has no imports in its summary. It reads files.
	ImportsOf func(importPath string) []string
}

type privateRuntime struct {
	InStep  bool     // an earlier run found these very files up to date
	Summary *Summary // what a plan that finds so puts into its own InStep
}

type privatePackage struct {
	// Asks is set on demand. A declaration's Mirrored then means only that it may be wanted.
	Asks []Ask
	// AsksIncomplete is set if a file that could ask for a stub does not parse, so no stub may go.
	AsksIncomplete bool
	// Lacks reports whether an import path lies in the package's module, and nothing there declares
	// a name. It may read files, so it is only for the rare run that changes a signature.
	Lacks func(importPath, name string) bool
}

type privateSummary struct {
	// Imports holds what the package's source and stub files import, for the search for cycles.
	Imports []Dependency
}

type privateStubFile struct {
	// Offered holds the packages of stubs on demand that the person's code names without importing them.
	Offered []*Import
}

type privateRef struct {
	// On is set for a selector or a key, if syntax shows the type that must have it.
	On *TypePath
	// Lacking is set if that is a type of the module, and has no such field or method.
	Lacking *Lacking
}

type privatePlan struct {
	Reshapes []Reshape // the stubs that get a new signature
}

type privateRename struct {
	// Origin is the stub that is renamed, or whose hook is. It is zero for anything else.
	Origin Origin
}
