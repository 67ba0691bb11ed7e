package model

import "slices"

// What a stub file leaves unsaid, and the name of its spare copy.
const (
	// DefaultSuffix is the one name suffix that a stub file's header does not state.
	DefaultSuffix = "Stub"
	// DefaultTag is the one build tag that a stub file's header does not state.
	DefaultTag = "!nostub"
	// SpareSuffix ends the name of a Change's spare copy.
	SpareSuffix = ".autostub-spare"
)

// StubFile is a stub file as it was read. One with git conflict markers is read as several versions, with one Path.
type StubFile struct {
	Path   string
	Text   string // as on disk
	Format int
	Spare  bool   // a copy that a killed run left behind
	Source string // the path of the file that it mirrors
	// Dir is where that file's folder was in its module, as a slash path, when this one was last
	// written. It is "." for the module's root, and empty in format 1.
	Dir     string
	Suffix  string // of the names in it
	Tag     string // the part of its build line that came from the settings
	Package string
	// Constraint is its build line, less the prefix.
	Constraint string
	// ConstraintSum is the checksum of the build line that autostub wrote.
	ConstraintSum string
	QuietLint     bool // it has the line that keeps linters from it
	Imports       []*Import
	// Standard holds the packages of the standard library that the person's code names without
	// importing them.
	Standard []string

	HasHeader  bool     // it starts with the text of the header setting, which is not in Preamble
	Preamble   []Remark // the person's comments above the package clause
	PackageDoc string   // those directly above it
	Stubs      []*Stub
	Chunks     []*Chunk
	Archive    []*Entry
	// Altered holds what the person changed of autostub's own lines, ready for the archive.
	Altered []*Entry

	private privateStubFile
}

// Remark is a paragraph of comments in the head of a stub file.
type Remark struct {
	Text string
	Slot Slot
}

// Slot says where a remark stands among autostub's own lines.
type Slot uint8

// The slots, from the top.
const (
	AboveBuildLine Slot = iota
	AboveHeader
	BelowHeader
)

// OwnCode returns all the person's code in the file, the archive included.
func (f *StubFile) OwnCode() []*Code {
	var codes []*Code
	stubs, chunks := slices.Clone(f.Stubs), slices.Clone(f.Chunks)
	for _, entry := range f.Archive {
		if entry.Stub != nil {
			stubs = append(stubs, entry.Stub)
		} else if entry.Chunk != nil {
			chunks = append(chunks, entry.Chunk)
		} else if entry.Earlier != nil {
			stubs = append(stubs, entry.Earlier)
		}
	}
	for _, stub := range stubs {
		codes = append(codes, stub.Body, stub.ValueType)
		for _, field := range stub.Fields {
			codes = append(codes, field.Code)
		}
	}
	for _, chunk := range chunks {
		codes = append(codes, chunk.Code)
	}
	return slices.DeleteFunc(codes, func(code *Code) bool { return code == nil })
}

// Unimported returns the names that the person's code uses like a package's, but does not import.
func (f *StubFile) Unimported() (names []string) {
	for _, code := range f.OwnCode() {
		for _, ref := range code.Refs {
			if ref.Kind == Selected && ImportNamed(code.Imports, ref.Name) == nil && !slices.Contains(names, ref.Name) {
				names = append(names, ref.Name)
			}
		}
	}
	return names
}

// Stub is a marked declaration in a stub file or its archive, or one that lost its marker.
type Stub struct {
	File  *StubFile
	Entry *Entry // if it is in the archive
	Line  int
	ID    string // empty if it has no marker
	Kind  Kind   // Concrete for every type
	Name  string
	Owner string // for a method, the name of its stub type

	// Shaped is set if it has a part that only autostub writes. AsChunk is set if it may be a helper
	// that was typed below a marker or copied with one: it is the same text as the person's code.
	Shaped  bool
	AsChunk *Chunk

	Whole    string // as the file holds it, less the comments above
	Prologue [2]int // its start and end in Whole
	Label    string // the name that the prologue gives to the runtime
	Hook     Hook
	Doc      string // the person's comments above it
	Trailing string // the person's comment after it

	Receiver        string
	TypeParams      []string
	Params, Results []Field
	Field           string // the name of a type's runtime field

	Body      *Code  // an edited body, the value of a var, or nil
	Open      bool   // control may reach the end of the body
	ValueType *Code  // the type of a var
	CopyOf    string // the name that a var's value consists of, if it is only that
	Fields    []*Chunk
	Mirrored  []string // the names of a type's mirrored fields
	Embedded  []string // and of those that it embeds
	// Altered is set if the person changed a part that is autostub's: Whole then goes to the archive.
	Altered bool
}

// Hook is a stub's hook, as the file holds it.
type Hook struct{ Name, Text string }

// Edited reports whether the stub holds anything that a person wrote.
func (s *Stub) Edited() bool {
	hasComments := s.Doc != "" || s.Trailing != ""
	return hasComments || s.Body != nil || len(s.Fields) > 0
}

// Imports returns the imports in force where the stub stands.
func (s *Stub) Imports() []*Import {
	if s.Entry != nil {
		return s.Entry.Resolved
	}
	return s.File.Imports
}

// Field is a parameter or result of a stub, as written: a variadic one's type starts with "...".
type Field struct{ Name, Type string }

// Chunk is a piece of the person's own: a declaration, a comment or a field.
type Chunk struct {
	File  *StubFile
	Line  int
	Code  *Code
	Names []string // what it declares
	Owner string   // for a method, its type
	After *Stub    // the stub that it follows, if it stands among them
	// AsStub is the same declaration read as a stub, if it could be one that lost its marker.
	AsStub *Stub
}

// Code is a person's text, and the places in it that a sync may have to change.
type Code struct {
	Text      string
	Refs      []Ref // in order
	Returns   []Return
	Variables []Variable
	Locals    map[string]bool // the names that it declares inside
	Imports   []*Import       // of the file or archive entry that it stands in
}

// RefKind says what an identifier in the person's code refers to.
type RefKind uint8

// The kinds of identifiers.
const (
	Free      RefKind = iota // declared outside the declaration
	Selected                 // Name.Member, where Name is declared outside: perhaps a package
	Bound                    // the receiver, a parameter, a result or a type parameter
	OnSelf                   // a method or field of the receiver
	Elsewhere                // any other selector, key or name, which only type information explains
)

// Ref is an identifier in the person's code.
type Ref struct {
	Kind   RefKind
	Name   string
	Start  int // in the code's text
	Offset int // in the file as it is on disk, or -1

	Member      string // for Selected
	MemberStart int

	private privateRef
}

// TypePath leads from a declared type to the type of a part of it. With users of type []User, the
// path of users[0].Address is User, then "Address".
type TypePath struct {
	Qualifier, Name string
	Steps           []string // the name of a field, or Element
}

// Element is the step from a slice, an array or a map to its elements.
const Element = "[]"

// Lacking describes a type that lacks a field which a person's code names.
type Lacking struct {
	Type    string
	Nearest string // the field that is most like it, if any
}

// Return is a return statement, with values, of the stub's own function.
type Return struct {
	Start  int      // of the keyword
	Values [][2]int // the start and end of each
}

// Variable is a local variable in the person's code. Its places are offsets in the code's text.
type Variable struct {
	Name  string
	Start int
	Reads []int
}

// Reason is why an entry is in the archive.
type Reason string

// Only what is Gone, or went with its type, comes back by itself.
const (
	Gone     Reason = ""
	WithType Reason = "yours"    // a person's method on a type that is gone
	Replaced Reason = "replaced" // another version took its place
)

// Entry is one archived declaration.
type Entry struct {
	ID, Time, Name string
	Reason         Reason
	Owner          string   // the id of a method's type, if that is gone too
	Became         string   // for a body that a new signature replaced, a checksum of the body it became
	Imports        []string // as an import line spells them
	Text           string

	Line     int       // in its file, if it was read from one
	Resolved []*Import // Imports, with their names
	Stub     *Stub     // the text as a stub, if it is Gone
	Chunk    *Chunk    // the text as the person's code, if it went WithType
	Earlier  *Stub     // the text as a stub, if Became is set
}
