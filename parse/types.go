package parse

import "github.com/autostub/autostub/internal/model"

// The types of a project as [Load] reads it, so that other modules can name them.
type (
	// Project is all that a run has read.
	Project = model.Project
	// Runtime is a folder for a copy of the runtime.
	Runtime = model.Runtime
	// Package is one folder's source files, and the stub files that mirror them.
	Package = model.Package
	// Home is the package that a package's stubs are written to.
	Home = model.Home
	// Source is a Go file that autostub does not own.
	Source = model.Source
	// Marker is a marker comment in a source file.
	Marker = model.Marker
	// Decl is a declaration in a source file.
	Decl = model.Decl
	// Site says how a marker goes above a declaration.
	Site = model.Site
	// Member is a method or a field of a type.
	Member = model.Member
	// Embed is a type of the same package that another embeds.
	Embed = model.Embed
	// Import is a package as a file names it.
	Import = model.Import
	// Type is a type as a stub file spells it.
	Type = model.Type
	// Qualifier ties a name in a Type to its package.
	Qualifier = model.Qualifier
	// Param is a parameter, a result or a type parameter.
	Param = model.Param
	// Signature is the parameters and results of a function.
	Signature = model.Signature
	// StubFile is a stub file as it was read.
	StubFile = model.StubFile
	// Remark is a paragraph of comments in the head of a stub file.
	Remark = model.Remark
	// Slot says where a Remark stands.
	Slot = model.Slot
	// Stub is a marked declaration in a stub file or its archive.
	Stub = model.Stub
	// Hook is a stub's hook, as the file holds it.
	Hook = model.Hook
	// Field is a parameter or result of a stub, as written.
	Field = model.Field
	// Chunk is a declaration, comment or field of the person's own.
	Chunk = model.Chunk
	// Code is a person's text, and the places in it that a sync may change.
	Code = model.Code
	// Ref is an identifier in Code.
	Ref = model.Ref
	// RefKind says what a Ref refers to.
	RefKind = model.RefKind
	// Return is a return statement in Code.
	Return = model.Return
	// Variable is a local variable in Code.
	Variable = model.Variable
	// Uses is what a search for the uses of changed stubs found.
	Uses = model.Uses
)
