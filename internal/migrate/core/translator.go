// Package core is the part of a migration that all generators share. It finds old mocks and their
// uses by type, picks the stub that stands for each, renames the type wherever it is spelled, and
// converts a mock in a folder either everywhere or nowhere.
//
// A [Translator] knows one generator. It recognizes its mocks, and rewrites the calls of their
// constructors and members with the help of [File].
package core

import (
	"go/ast"
	"go/token"
	"regexp"
	"slices"

	"golang.org/x/tools/go/ast/inspector"

	"github.com/autostub/autostub/internal/refactor/typecheck"
	"github.com/autostub/autostub/internal/workspace/goast"
)

// Translator converts the mocks of one generator.
type Translator struct {
	Name string // for messages, as in "gomock"
	// Header matches a comment above the package clause of the generator's files.
	Header *regexp.Regexp
	// Find returns the mocks of a file with that header, by its syntax.
	Find func(file *ast.File) []*Mock
	// Start begins an attempt to convert a folder. If an attempt meets an obstacle, its edits are
	// thrown away, and the next one starts without the mocks that were blamed.
	Start func(p *Package) Rewriter

	// HandWritten, if set, returns the mocks that a file has written by hand on the generator's library.
	HandWritten func(file *typecheck.File) []*ast.TypeSpec

	// Commands are the generator's names in go:generate lines, in directives of its own such as
	// "//counterfeiter:generate", and in the paths of go.mod's tool lines.
	Commands []string
	// ConfigFiles are the names of the generator's configuration files.
	ConfigFiles []string
}

// Rewriter is called for each node of each file of a [Package], inner nodes first. So [File.Text]
// of a node's parts returns them as they have been rewritten.
type Rewriter func(f *File, at inspector.Cursor)

// Mock is a generated type that stands for an interface or a func type.
type Mock struct {
	// A translator's Find sets these.

	Name    string   // of the type
	Methods []string // the methods of the interface, without the mock's own such as EXPECT
	// IsFunc marks the mock of a func type. Its one method becomes the stub's Call.
	IsFunc bool
	// MayBeFunc is for a file that does not say which. The core sets IsFunc if it finds a func type.
	MayBeFunc bool
	// Source is what the file says about the interface. The one with the same methods is chosen.
	Source Source
	// Problem says why the mock cannot be converted anywhere, such as an edit by hand.
	// It continues "MockStore is left as it is: ".
	Problem   string
	ProblemAt token.Pos
	// Data is the translator's own.
	Data any

	// The core sets these.

	Translator *Translator
	File       *typecheck.File
	Spec       *ast.TypeSpec

	// declared holds the top-level names that belong to it: the type, its constructor and helper types.
	declared []string
	// outside holds the files that may make one, and are neither tests nor mocks.
	outside []*typecheck.File
	// assertedOutside is where such a file gets the mock back from an interface, if one does.
	assertedOutside token.Pos
}

// Source tells where to look for a mock's interface.
type Source struct {
	Name       string // may differ in case; empty if unknown
	ImportPath string // empty if unknown
}

// Methods returns the methods that a file declares, by the name of their type.
func Methods(file *ast.File) map[string][]*ast.FuncDecl {
	methods := map[string][]*ast.FuncDecl{}
	for _, decl := range file.Decls {
		if fn, ok := decl.(*ast.FuncDecl); ok && fn.Recv != nil {
			receiver := goast.ReceiverType(fn)
			methods[receiver] = append(methods[receiver], fn)
		}
	}
	return methods
}

// Types returns the types that a file declares at its top level.
func Types(file *ast.File) []*ast.TypeSpec {
	var specs []*ast.TypeSpec
	for _, decl := range file.Decls {
		if group, ok := decl.(*ast.GenDecl); ok && group.Tok == token.TYPE {
			for _, spec := range group.Specs {
				specs = append(specs, spec.(*ast.TypeSpec))
			}
		}
	}
	return specs
}

// Doc returns the comment above a top-level type.
func Doc(file *ast.File, spec *ast.TypeSpec) string {
	for _, decl := range file.Decls {
		if group, ok := decl.(*ast.GenDecl); ok && slices.Contains(group.Specs, ast.Spec(spec)) {
			return group.Doc.Text()
		}
	}
	return ""
}
