package typecheck

import (
	"go/ast"
	"go/parser"
	"go/token"
	"path/filepath"
	"strings"

	"github.com/autostub/autostub/internal/edit"
	"github.com/autostub/autostub/internal/git"
	"github.com/autostub/autostub/internal/stubfile"
	"github.com/autostub/autostub/internal/workspace"
	"github.com/autostub/autostub/internal/workspace/goast"
)

// File is a Go file. One that cannot be read counts as empty: the go command cannot build it either.
type File struct {
	Path   string
	Folder *Folder
	Linked bool // it is a symbolic link

	program  *Program
	isRead   bool
	text     string
	unmerged bool
	head     workspace.Head
	header   *stubfile.Header
	imports  *ast.File // up to the imports, with positions of its own

	outline string
	syntax  *ast.File
	broken  bool

	focus    map[ast.Decl]bool
	focusAll bool
	extra    []ast.Decl // declarations that exist only for the type checker
	pruned   *ast.File
}

func (f *File) read() {
	if f.isRead {
		return
	}
	f.isRead = true
	f.text, _ = f.program.Workspace.Read(f.Path)
	if strings.Contains(f.text, "<<<<<<<") {
		f.takeOurSide()
	}
	// The parsers would copy all of a large file to read its first lines.
	top := f.text[:min(len(f.text), largeFile)]
	f.head = workspace.ReadHead(f.Path, top)
	mode := parser.ImportsOnly | parser.SkipObjectResolution
	f.imports, _ = parser.ParseFile(token.NewFileSet(), f.Path, edit.Bytes(top), mode)
	f.header = stubfile.ReadHead(top).Header
	if f.header != nil {
		f.head.Kind = workspace.StubFile
	}
}

// takeOurSide reads one side of a stub file that git could not merge. The planner merges it.
func (f *File) takeOurSide() {
	sides, ok := git.ConflictSides(f.text)
	if ok && stubfile.ReadHead(sides[0]).Header != nil {
		f.text, f.unmerged = sides[0], true
	}
}

// Text returns the file's content.
func (f *File) Text() string {
	f.read()
	return f.text
}

// Head returns what the file's name and first lines say.
func (f *File) Head() workspace.Head {
	f.read()
	return f.head
}

// Package returns the name in the package clause.
func (f *File) Package() string { return f.Head().Package }

// IsTest reports whether only "go test" compiles the file. A stub file can be one.
func (f *File) IsTest() bool { return workspace.IsTestName(f.Path) }

// IsExternalTest reports whether the file is in a package of its own, beside the one that it tests.
func (f *File) IsExternalTest() bool { return f.IsTest() && strings.HasSuffix(f.Package(), "_test") }

// IsStub reports whether the file is a stub file.
func (f *File) IsStub() bool { return f.Head().Kind == workspace.StubFile }

// IsSource reports whether the file is neither a test nor a stub file.
func (f *File) IsSource() bool { return !f.IsTest() && !f.IsStub() }

// SharesPackage reports whether two files of a folder are in one package.
func (f *File) SharesPackage(other *File) bool { return f.Package() == other.Package() }

// IsEditable reports whether a change to a stub may reach the file. Stub files follow whatever the
// settings say, since they would not compile otherwise. The text of an unmerged one is not what is
// on the disk, and the syntax of an outlined file is not its text.
func (f *File) IsEditable() bool {
	f.read()
	if f.Folder.Foreign || f.unmerged || f.isOutlined() {
		return false
	}
	return f.IsStub() || f.program.cfg.SettingsFor(f.Folder.Dir).UpdateTests
}

// SourceFolder returns the folder of the source file that a stub file mirrors.
func (f *File) SourceFolder() *Folder {
	f.read()
	if f.header != nil && f.header.OfParent {
		return f.program.Folder(filepath.Dir(f.Folder.Dir))
	}
	return f.Folder
}

// ImportPaths returns what the file imports, without parsing the rest of it.
func (f *File) ImportPaths() []string {
	f.read()
	paths := make([]string, len(f.imports.Imports))
	for i, spec := range f.imports.Imports {
		paths[i] = goast.ImportPath(spec)
	}
	return paths
}

// Syntax returns the parsed file, which is partial if the file is broken.
func (f *File) Syntax() *ast.File {
	if f.syntax != nil {
		return f.syntax
	}
	parse := func(text string, mode parser.Mode) {
		var err error
		f.syntax, err = parser.ParseFile(f.program.Fset, f.Path, edit.Bytes(text), mode|parser.SkipObjectResolution)
		f.broken = err != nil
	}
	if f.Folder.Foreign {
		parse(withoutBodies(f.Text()), 0)
	} else {
		parse(f.Code(), parser.ParseComments)
	}
	return f.syntax
}

// Code returns the text that the type checker sees. Of a large generated file, that is only the
// declarations that the rest of the project uses.
func (f *File) Code() string {
	if !f.isOutlined() {
		return f.Text()
	}
	if f.outline == "" {
		f.outline = usedDeclarations(f.Text(), f.program.wordsOutsideLargeFiles())
	}
	return f.outline
}

// IsBroken reports whether the file has a syntax error.
func (f *File) IsBroken() bool {
	f.Syntax()
	return f.broken
}

// Focus has the body of a top-level declaration checked. It must come before the first check.
func (f *File) Focus(decl ast.Decl) {
	if f.focus == nil {
		f.focus = map[ast.Decl]bool{}
	}
	f.focus[decl] = true
}

// FocusAll has the whole file checked, with all its imports. It must come before the first check.
func (f *File) FocusAll() { f.focusAll = true }

// HasFocus reports whether any body in the file is checked.
func (f *File) HasFocus() bool { return f.focusAll || len(f.focus) > 0 }

// InFocus reports whether the body of a top-level declaration is checked.
func (f *File) InFocus(decl ast.Decl) bool { return f.focusAll || f.focus[decl] }
