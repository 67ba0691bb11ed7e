package overlay

import (
	"go/ast"
	"slices"
	"strings"

	"github.com/autostub/autostub/internal/workspace"
	"github.com/autostub/autostub/internal/workspace/importpath"
)

// This file finds what a name at the top level of a package refers to, on syntax alone. It ignores
// build constraints, so it returns a declaration for each platform.

// maxHops bounds a chain of aliases or variables, which in broken code may be a loop.
const maxHops = 12

// resolver looks names up for the calls in one main module.
type resolver struct {
	*sources
	module *workspace.Module
}

// function is the declaration of a func or method.
type function struct {
	file *file
	decl *ast.FuncDecl
	name string // as the linker has it: Parse, Client.Name or (*Client).Get
}

// functions returns the declarations that an expression such as Parse or (*Client).Get may name.
func (r resolver) functions(in *file, expr ast.Expr, hops int) (found []function) {
	if hops == 0 {
		return nil
	}
	expr = bare(expr)
	for _, d := range r.declarations(in, expr) {
		switch node := d.node.(type) {
		case *ast.FuncDecl:
			found = append(found, function{d.file, node, node.Name.Name})
		case *ast.ValueSpec: // This is how an export_test.go shows an unexported function.
			if value := valueOf(node, d.name); value != nil {
				found = append(found, r.functions(d.file, value, hops-1)...)
			}
		}
	}
	if selector, ok := expr.(*ast.SelectorExpr); ok && len(found) == 0 {
		for _, owner := range r.types(in, selector.X, hops) {
			found = append(found, r.methods(owner, selector.Sel.Name)...)
		}
	}
	return found
}

// namedType is the declaration of a defined type.
type namedType struct {
	file *file
	spec *ast.TypeSpec
}

func (t namedType) name() string { return t.spec.Name.Name }

// types returns the defined types that an expression may name, through pointers and aliases.
func (r resolver) types(in *file, expr ast.Expr, hops int) (found []namedType) {
	for _, d := range r.declarations(in, bare(expr)) {
		spec, ok := d.node.(*ast.TypeSpec)
		switch {
		case ok && !spec.Assign.IsValid():
			found = append(found, namedType{d.file, spec})
		case ok && hops > 1:
			found = append(found, r.types(d.file, spec.Type, hops-1)...)
		}
	}
	return found
}

// methods returns the methods of a name that a type declares itself.
func (r resolver) methods(owner namedType, name string) (found []function) {
	names := r.receiverNamesOf(owner)
	for _, file := range r.declaring(owner.file.dir(), name) {
		if file.Name.Name != owner.file.Name.Name {
			continue
		}
		for _, fn := range file.methodsNamed(name) {
			if symbol := names.symbolOf(fn); symbol != "" {
				found = append(found, function{file, fn, symbol})
			}
		}
	}
	return found
}

// declaration is a top-level *ast.FuncDecl, *ast.TypeSpec or *ast.ValueSpec, and the name that was asked for.
type declaration struct {
	file *file
	node ast.Node
	name string
}

// declarations looks up Name or pkg.Name, as a file spells it.
func (r resolver) declarations(in *file, expr ast.Expr) (found []declaration) {
	qualifier, name := splitName(expr)
	if name == "" {
		return nil
	}
	if qualifier == "" {
		found = r.declaredIn(in.dir(), name, func(pkg string) bool { return pkg == in.Name.Name })
	}
	for _, importPath := range r.importsNamed(in, qualifier) {
		if dir := r.folderOf(importPath); dir != "" {
			found = append(found, r.declaredIn(dir, name, isImportable)...)
		}
	}
	return found
}

func isImportable(pkg string) bool { return pkg != "main" && !strings.HasSuffix(pkg, "_test") }

// importsNamed returns the paths that a file imports under a name, or with a dot for "".
func (r resolver) importsNamed(in *file, qualifier string) (paths []string) {
	var unnamed []string
	for _, spec := range in.Imports {
		importPath, name := importOf(spec)
		switch {
		case name == "." && qualifier == "", name != "" && name == qualifier:
			paths = append(paths, importPath)
		case name == "" && importPath != "C":
			unnamed = append(unnamed, importPath)
		}
	}
	if len(paths) > 0 || qualifier == "" {
		return paths
	}
	// A package is nearly always named after its path. Reading the names of all takes longer.
	if i := slices.IndexFunc(unnamed, func(path string) bool { return importpath.AssumedName(path) == qualifier }); i >= 0 {
		return unnamed[i : i+1]
	}
	if len(r.declarations(in, ast.NewIdent(qualifier))) > 0 {
		return nil // It is a type or a variable.
	}
	return slices.DeleteFunc(unnamed, func(path string) bool { return r.workspace.ImportName(r.module, path) != qualifier })
}

// folderOf returns the folder of a package, or "" if it is not on this machine.
func (r resolver) folderOf(importPath string) string {
	if dir := r.mainFolderOf(importPath); dir != "" {
		return dir
	}
	dir := r.workspace.Find(r.module, importPath, nil)
	if dir != "" {
		r.outsidePaths[dir] = importPath
	}
	return dir
}

func (r resolver) declaredIn(dir, name string, isPackage func(name string) bool) (found []declaration) {
	for _, file := range r.declaring(dir, name) {
		if isPackage(file.Name.Name) {
			for _, node := range topLevel(file.File, name) {
				found = append(found, declaration{file, node, name})
			}
		}
	}
	return found
}

func topLevel(file *ast.File, name string) (nodes []ast.Node) {
	for _, decl := range file.Decls {
		switch decl := decl.(type) {
		case *ast.FuncDecl:
			if decl.Recv == nil && decl.Name.Name == name {
				nodes = append(nodes, decl)
			}
		case *ast.GenDecl:
			for _, spec := range decl.Specs {
				if declares(spec, name) {
					nodes = append(nodes, spec)
				}
			}
		}
	}
	return nodes
}

func declares(spec ast.Spec, name string) bool {
	switch spec := spec.(type) {
	case *ast.TypeSpec:
		return spec.Name.Name == name
	case *ast.ValueSpec:
		return indexOfName(spec.Names, name) >= 0
	}
	return false
}

// valueOf returns the initial value of a variable, or nil if it has none of its own.
func valueOf(spec *ast.ValueSpec, name string) ast.Expr {
	if len(spec.Values) != len(spec.Names) {
		return nil
	}
	return spec.Values[indexOfName(spec.Names, name)]
}
