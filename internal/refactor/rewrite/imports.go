package rewrite

import (
	"errors"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/autostub/autostub/internal/edit"
	"github.com/autostub/autostub/internal/refactor/typecheck"
	"github.com/autostub/autostub/internal/workspace/goast"
	"github.com/autostub/autostub/internal/workspace/importpath"
)

type addedImport struct{ name, packageName, path string }

// Qualifier returns what to write before a name of a package at a position: "name." or "". It
// imports the package if need be, under a name that is free there.
func (f *File) Qualifier(importPath, packageName string, at token.Pos) (string, error) {
	if importPath == f.Pkg.Path() {
		return "", nil
	}
	for _, spec := range f.Syntax().Imports {
		name := f.Pkg.ImportName(spec)
		switch {
		case goast.ImportPath(spec) != importPath || name == "_":
		case name == ".":
			return "", nil
		case !f.isHidden(name, at):
			return name + ".", nil
		}
	}
	for _, imp := range f.added {
		if imp.path == importPath && !f.isHidden(imp.name, at) {
			return imp.name + ".", nil
		}
	}
	if err := f.mayImport(importPath); err != nil {
		return "", err
	}
	name := packageName
	for n := 2; f.isTaken(name, at); n++ {
		name = packageName + strconv.Itoa(n)
	}
	f.added = append(f.added, addedImport{name, packageName, importPath})
	return name + ".", nil
}

// isHidden reports whether something other than an import has a name at a position.
func (f *File) isHidden(name string, at token.Pos) bool {
	obj := f.Pkg.Lookup(f.File, name, at)
	_, isImport := obj.(*types.PkgName)
	return obj != nil && !isImport
}

func (f *File) isTaken(name string, at token.Pos) bool {
	return f.isHidden(name, at) ||
		slices.ContainsFunc(f.Syntax().Imports, func(spec *ast.ImportSpec) bool { return f.Pkg.ImportName(spec) == name }) ||
		slices.ContainsFunc(f.added, func(imp addedImport) bool { return imp.name == name })
}

func (f *File) mayImport(importPath string) error {
	if !importpath.Importable(f.Folder.ImportPath(), importPath) {
		return fmt.Errorf("%s is internal", importPath)
	}
	isHere := func(d *typecheck.Folder) bool { return d == f.Folder }
	if !f.IsExternalTest() && f.program.Reaches(f.Folder.Module, []string{importPath}, isHere) {
		return fmt.Errorf("importing %s would make a cycle", importPath)
	}
	return nil
}

// ErrUnknownType is the error for a type that did not resolve. A deeper check may know it.
var ErrUnknownType = errors.New("errors in the code hide a type")

// Spell returns a type as the file must write it at a position.
func (f *File) Spell(t types.Type, at token.Pos) (string, error) {
	if HasInvalid(t) {
		return "", ErrUnknownType
	}
	// Each package is first written as a mark, which shows the names that follow a qualifier.
	const mark = "\x00"
	var packages []*types.Package
	parts := strings.Split(types.TypeString(t, func(pkg *types.Package) string {
		packages = append(packages, pkg)
		return mark
	}), mark+".")

	text := parts[0]
	for i, pkg := range packages {
		rest := parts[i+1]
		if pkg.Path() != f.Pkg.Path() && !token.IsExported(rest) {
			return "", fmt.Errorf("%s is not exported", types.TypeString(t, (*types.Package).Name))
		}
		qualifier, err := f.Qualifier(pkg.Path(), pkg.Name(), at)
		if err != nil {
			return "", err
		}
		text += qualifier + rest
	}
	return text, nil
}

// HasInvalid reports whether a type that did not resolve is part of a type's spelling.
func HasInvalid(t types.Type) bool { return t == nil || strings.Contains(t.String(), "invalid type") }

// Zero returns the zero value of a type, for a place whose type that is.
func (f *File) Zero(t types.Type, at token.Pos) (string, error) {
	_, isTypeParam := types.Unalias(t).(*types.TypeParam)
	format := "%s{}"
	switch underlying := t.Underlying().(type) {
	case *types.Basic:
		return basicZero(underlying)
	case *types.Struct, *types.Array:
	default:
		if !isTypeParam {
			return "nil", nil
		}
		format = "*new(%s)"
	}
	name, err := f.Spell(t, at)
	return fmt.Sprintf(format, name), err
}

func basicZero(t *types.Basic) (string, error) {
	switch info := t.Info(); {
	case t.Kind() == types.Invalid:
		return "", ErrUnknownType
	case info&types.IsBoolean != 0:
		return "false", nil
	case info&types.IsString != 0:
		return `""`, nil
	case info&types.IsNumeric != 0:
		return "0", nil
	}
	return "nil", nil
}

// mendImports adds the imports that the edited text uses, and drops those that it no longer does.
func (f *File) mendImports(text string) (string, error) {
	// The parser's resolution tells a local variable from an import of the same name.
	edited, err := parser.ParseFile(token.NewFileSet(), f.Path, edit.Bytes(text), 0)
	if err != nil {
		return "", err
	}
	before := map[string]bool{}
	typecheck.AddQualifiers(before, f.Syntax(), true)
	after, bare := undeclaredNames(edited)

	var add, drop []edit.Import
	for _, spec := range f.Syntax().Imports {
		name := f.Pkg.ImportName(spec)
		isUnused := before[name] && !after[name]
		if isUnused || name == "." && f.losesDotImport(spec, bare) {
			drop = append(drop, edit.ImportOf(spec))
		}
	}
	for _, imp := range f.added {
		line := edit.Import{Path: imp.path}
		if imp.name != imp.packageName || imp.name != path.Base(imp.path) {
			line.Alias = imp.name
		}
		if after[imp.name] {
			add = append(add, line)
		}
	}
	return edit.MendImports(text, add, drop)
}

// undeclaredNames returns the names that a file uses and does not declare: those before a dot, and
// all that are not after one.
func undeclaredNames(file *ast.File) (qualifiers, bare map[string]bool) {
	qualifiers, bare = map[string]bool{}, map[string]bool{}
	ast.PreorderStack(file, nil, func(n ast.Node, stack []ast.Node) bool {
		id, ok := n.(*ast.Ident)
		if !ok {
			return true
		}
		selector, isInSelector := stack[len(stack)-1].(*ast.SelectorExpr)
		if id.Obj != nil || isInSelector && selector.Sel == id {
			return true
		}
		bare[id.Name] = true
		qualifiers[id.Name] = qualifiers[id.Name] || isInSelector
		return true
	})
	return qualifiers, bare
}

// losesDotImport reports whether none of some names can come from a dot import that the file used.
func (f *File) losesDotImport(spec *ast.ImportSpec, names map[string]bool) bool {
	imported, ok := f.Pkg.Defs[spec.Name].(*types.PkgName)
	if !ok {
		return false
	}
	exported := slices.DeleteFunc(imported.Imported().Scope().Names(), func(name string) bool { return !token.IsExported(name) })
	isLoaded := len(exported) > 0
	return isLoaded && !slices.ContainsFunc(exported, func(name string) bool { return names[name] })
}
