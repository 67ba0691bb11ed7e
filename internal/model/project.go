package model

import (
	"io/fs"

	"github.com/autostub/autostub/internal/workspace/platform"
)

// Project is all that a run has read. The planner does not change it.
type Project struct {
	Config   *Config
	Packages []*Package // in the order of their folders
	Settled  []*Summary // the packages that were not read, because they are known to be in step
	Runtimes []*Runtime
	Notes    []Note
	Folders  []string
	Uses     Uses

	private privateProject
}

// Runtime is a folder that holds a copy of the runtime, or that some package's settings name for one.
type Runtime struct {
	Dir, Path string
	Files     map[string]string // what is there now, by slash path
	Others    map[string]bool   // the Go files there that are somebody's own
	Revision  int
	Former    bool // no setting names it any more
	Shared    bool // files that the run does not cover use it; known only if it is Former, or on demand

	private privateRuntime
}

// Package is one folder's source files, and the stub files that mirror them.
type Package struct {
	Dir, Path string // the import path is empty outside a module
	Name      string
	ModuleDir string // the project's root, outside a module
	// NeedsGo121 is set if the module's language version has no generics.
	NeedsGo121 bool
	Settings   *Settings
	Runtime    string // the runtime's import path; empty for plain stubs

	// ImportsRuntime is set if a file that is no stub file does so: a test can use it without a stub.
	ImportsRuntime bool

	Sources   []*Source
	StubFiles []*StubFile
	Declared  map[string]bool // the package's top-level names, less those in stub files
	Home      Home

	// Other is the same folder as a second Home needs it, or nil. On demand, Home is the package
	// itself and Other is for its sub-package. With stubPackage, Other is for the package itself, and
	// mirrors only what the sub-package cannot hold. It has its own Sources, and no StubFiles.
	Other *Package

	Notes  []Note
	Broken bool // a file cannot be read, so the package is left as it is

	Context    string   // as given to Memory.Recall
	Inputs     []string // the folders that were read for it; nil if something was missing
	HostsStubs bool     // the folder holds stub files of the folder above

	private privatePackage
}

// Decls yields the declarations of the package, in order.
func (p *Package) Decls(yield func(*Decl) bool) {
	for _, src := range p.Sources {
		for _, d := range src.Decls {
			if !yield(d) {
				return
			}
		}
	}
}

// Views returns the package, and its Other if it has one.
func (p *Package) Views() []*Package {
	if p.Other == nil {
		return []*Package{p}
	}
	return []*Package{p, p.Other}
}

// Home is the package that a package's stubs are written to: itself, or a sub-package.
type Home struct {
	Dir, Path, Name string
	// Taken holds the names that others declare there, methods as Type.Method and imports as
	// [Imported] returns them.
	Taken map[string]bool
	// TakenFiles holds the names of the files that others own there, in lower case.
	TakenFiles map[string]bool
}

// Imported returns the key of an import's name, which nothing at the package's top level may have.
func Imported(name string) string { return "import " + name }

// Source is a Go file that autostub does not own.
type Source struct {
	Path      string
	Text      string
	Package   string
	Condition platform.Condition
	Test      bool
	Mirrored  bool // the settings select it
	Markable  bool // it is neither generated nor a link
	Imports   []*Import
	Decls     []*Decl   // in source order; an interface's methods follow it
	Markers   []*Marker // all of them, dangling ones too
}

// Marker is a marker comment in a source file.
type Marker struct {
	ID           string
	Start, End   int // its whole line
	Line, Column int
}

// Decl is a declaration in a source file.
type Decl struct {
	File         *Source
	Kind         Kind
	Name         string
	Owner        string // for a method, the name of its type
	Interface    *Decl  // for an interface's method
	Line, Column int
	Markers      []*Marker
	Site         Site
	// Compact is set for the forms that can do without a marker even when all are wanted.
	Compact bool

	// The rest is set only in a package that is being synced.

	Twin     *Decl // the same declaration in Package.Other, and the other way round
	Mirrored bool
	Skipped  string // why it has no stub, although the settings ask for one
	// Frozen marks a type with an embedded type that cannot be found. Its stubs stay as they are.
	Frozen bool

	TypeParams []Param    // for a method, as its receiver names them
	Signature  *Signature // of a func, a method or a func type
	Type       *Type      // of a var, where the syntax shows it
	Self       *Type      // how the stub file spells the declaration, if it can

	Owners  []*Decl   // the type of a concrete method, one for each set of platforms
	Members []*Member // a type's methods and fields, promoted ones too
	Embeds  []Embed
}

// Place returns the position of the declaration's name.
func (d *Decl) Place() Place { return Place{d.File.Path, d.Line, d.Column} }

// FullName returns Name, or Type.Method.
func (d *Decl) FullName() string { return Qualified(d.Owner, d.Name) }

// Qualified joins a name to its owner's, if it has one.
func Qualified(owner, name string) string {
	if owner == "" {
		return name
	}
	return owner + "." + name
}

// Site says how a marker goes above a declaration.
type Site struct {
	Offset int    // where it goes
	Indent string // of the marker's line
	Spacer bool   // it follows prose in a top-level doc comment
	// Inline is set if code precedes the declaration on its line, which must then be broken.
	Inline bool
	// Brace is the offset of an interface's closing brace, if that shares the line too.
	Brace int
	// Fragile is set if gofmt would change the white space around a marker here.
	Fragile bool
}

// Member is a method or a field that a selector on a type can reach.
type Member struct {
	Name     string
	IsMethod bool
	// Origins declare the method: one for each set of platforms, or each interface that has it.
	Origins   []*Decl
	Own       bool // the type declares it itself
	Wanted    bool // the stub should have it; the others only hide names
	Signature *Signature
	Type      *Type  // of a field
	Problem   string // why the type's stub cannot declare it
}

// Embed is a type of the same package that another embeds.
type Embed struct {
	Variants []*Decl // one for each set of platforms
	Args     []*Type
}

// Summary is what a package that is in step adds to a plan.
type Summary struct {
	Dir        string
	Context    string
	Notes      []Note
	Status     []Status
	Stubs      int
	Matched    []string
	Inputs     []string
	Runtime    string // the import path of the runtime that its stubs use
	HostsStubs bool
	// HoldsEdits is set if its archives have an edit, which a declaration elsewhere may claim.
	HoldsEdits bool

	private privateSummary
}

// Dependency says that one package imports another. Both are import paths.
type Dependency struct {
	From, To   string
	InStubFile Place // of the import, if a stub file has it
	ByHand     bool  // only a person's code there needs it
}

// Memory stands between the reader and the disk, and knows which packages are in step.
// It is safe for concurrent use.
type Memory interface {
	List(dir string) ([]fs.DirEntry, error)
	Read(path string) (string, error)
	// Recall returns a package's summary if neither its inputs nor its context have changed.
	Recall(dir, context string) *Summary
}
