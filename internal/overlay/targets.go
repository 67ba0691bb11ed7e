package overlay

import (
	"bytes"
	"cmp"
	"go/ast"
	"path"
	"slices"
	"strings"

	"github.com/autostub/autostub/internal/workspace"
	"github.com/autostub/autostub/internal/workspace/importpath"
)

// finder works out which functions the Replace calls name. Where syntax leaves a doubt it takes
// every candidate: a function that is rewritten but never replaced behaves as before.
type finder struct {
	*sources
	rewrites   map[string]*rewrite
	configured func(dir string) []string
}

// findTargets returns the changes to make, by file.
func findTargets(src *sources, folders []string, configured func(dir string) []string) map[string]*rewrite {
	f := finder{src, map[string]*rewrite{}, configured}
	var roots []string
	for _, m := range src.modules {
		roots = append(roots, m.Dir)
	}
	for _, name := range src.matching(src.walk(append(roots, folders...)), mayCallReplace) {
		if caller := src.parse(name); caller != nil {
			f.readCalls(caller)
		}
	}
	return f.rewrites
}

// mayCallReplace is a quick look for the word, less its two uses that fill most code.
func mayCallReplace(src []byte) bool {
	for {
		before, after, found := bytes.Cut(src, []byte("Replace"))
		if !found {
			return false
		}
		if len(after) > 0 && strings.ContainsRune("([ \t/", rune(after[0])) &&
			!bytes.HasSuffix(before, []byte("strings.")) && !bytes.HasSuffix(before, []byte("// ")) {
			return true
		}
		src = after
	}
}

func (f finder) readCalls(caller *file) {
	ast.Inspect(caller.File, func(node ast.Node) bool {
		call, ok := node.(*ast.CallExpr)
		if !ok || len(call.Args) != 3 {
			return true
		}
		if qualifier, name := splitName(bare(call.Fun)); name == "Replace" {
			for _, runtimePath := range f.runtimesNamed(caller, qualifier) {
				f.add(caller, call.Args[1], runtimePath)
			}
		}
		return true
	})
}

// runtimesNamed gives the runtimes that a file imports under a name, or with a dot for "".
func (f finder) runtimesNamed(caller *file, qualifier string) (paths []string) {
	for _, spec := range caller.Imports {
		importPath, name := importOf(spec)
		named := name == "." && qualifier == "" || qualifier != "" && name == qualifier ||
			name == "" && (qualifier == "stub" || qualifier == path.Base(importPath))
		if named && (slices.Contains(f.configured(caller.dir()), importPath) || f.isRuntime(importPath)) {
			paths = append(paths, importPath)
		}
	}
	return paths
}

func (f finder) isRuntime(importPath string) bool {
	dir := f.folderOf(importPath)
	return dir != "" && slices.ContainsFunc(f.declaring(dir, "Seam"), func(file *file) bool {
		return bytes.Contains(file.src, []byte(") StandIn("))
	})
}

func (f finder) add(caller *file, target ast.Expr, runtimePath string) {
	found := false
	for _, fn := range f.functions(caller, target, maxHops) {
		importPath := f.moduleOf(fn.file).ImportPath(fn.file.dir())
		if importpath.Importable(importPath, runtimePath) && !strings.HasPrefix(importPath+"/", runtimePath+"/") {
			f.rewriteOf(fn.file, runtimePath).Funcs[keyOf(fn.decl)] = fn.name
			found = true
		}
	}
	if !found {
		f.rewriteOf(caller, runtimePath) // The runtime must still learn that it is not under plain "go test".
	}
}

func (f finder) rewriteOf(file *file, runtimePath string) *rewrite {
	r := f.rewrites[file.path]
	if r == nil {
		m := f.moduleOf(file)
		r = &rewrite{Module: m.Path, Package: m.ImportPath(file.dir()), Funcs: map[string]string{}}
		f.rewrites[file.path] = r
	}
	if !slices.Contains(r.Runtimes, runtimePath) {
		r.Runtimes = append(r.Runtimes, runtimePath)
	}
	return r
}

// maxHops bounds a chain of aliases or variables, which in broken code may be a loop.
const maxHops = 8

type function struct {
	file *file
	decl *ast.FuncDecl
	name string // as the linker has it: Parse, Client.Name or (*Client).Get
}

// functions gives the declarations that an expression may name: one for each platform.
func (f finder) functions(in *file, expr ast.Expr, hops int) (found []function) {
	if hops == 0 {
		return nil
	}
	expr = bare(expr)
	for _, d := range f.declarations(in, expr) {
		switch node := d.node.(type) {
		case *ast.FuncDecl:
			found = append(found, function{d.file, node, node.Name.Name})
		case ast.Expr: // This is how an export_test.go shows an unexported function.
			found = append(found, f.functions(d.file, node, hops-1)...)
		}
	}
	if selector, ok := expr.(*ast.SelectorExpr); ok && len(found) == 0 {
		for _, owner := range f.types(in, selector.X, hops) {
			found = append(found, f.methods(owner, selector.Sel.Name)...)
		}
	}
	return found
}

// namedType is a defined type, whichever platform's declaration gives it.
type namedType struct{ dir, pkg, name string }

// types gives the defined types that an expression may name, through pointers and aliases.
func (f finder) types(in *file, expr ast.Expr, hops int) (found []namedType) {
	for _, d := range f.declarations(in, bare(expr)) {
		if spec, ok := d.node.(*ast.TypeSpec); ok && !spec.Assign.IsValid() {
			found = append(found, namedType{d.file.dir(), d.file.Name.Name, spec.Name.Name})
		} else if ok && hops > 1 {
			found = append(found, f.types(d.file, spec.Type, hops-1)...)
		}
	}
	return found
}

func (f finder) methods(owner namedType, name string) (found []function) {
	var others []function
	for _, file := range f.declaring(owner.dir, name) {
		for _, decl := range file.Decls {
			fn, ok := decl.(*ast.FuncDecl)
			if !ok || fn.Name.Name != name || receiverOf(fn) == nil || file.Name.Name != owner.pkg {
				continue
			}
			receiver := owner.name
			if isPointer(receiverOf(fn).Type) {
				receiver = "(*" + receiver + ")"
			}
			if method := (function{file, fn, receiver + "." + name}); keyOf(fn) == owner.name+"."+name {
				found = append(found, method)
			} else {
				others = append(others, method)
			}
		}
	}
	if len(found) > 0 {
		return found
	}
	// The receiver may be an alias. Looking up each one parses much of the package, so that comes last.
	return slices.DeleteFunc(others, func(method function) bool {
		return !slices.Contains(f.types(method.file, receiverOf(method.decl).Type, maxHops), owner)
	})
}

// declaration is a top-level func or type, or the initial value of a variable.
type declaration struct {
	file *file
	node ast.Node
}

// declarations looks up Name or pkg.Name, as a file spells it, in the main modules.
func (f finder) declarations(in *file, expr ast.Expr) (found []declaration) {
	qualifier, name := splitName(expr)
	if name == "" {
		return nil
	}
	if qualifier == "" {
		found = f.declaredIn(in.dir(), name, func(pkg string) bool { return pkg == in.Name.Name })
	}
	isImportable := func(pkg string) bool { return !strings.HasSuffix(pkg, "_test") }
	for _, imp := range workspace.ImportsOf(in.Imports) {
		if dir := f.folderOf(imp.Path); dir != "" && f.qualifierOf(imp, dir) == qualifier {
			found = append(found, f.declaredIn(dir, name, isImportable)...)
		}
	}
	return found
}

// qualifierOf returns the name by which a file knows an imported folder, or "" for a dot import.
func (f finder) qualifierOf(imp workspace.Import, dir string) string {
	if imp.Name == "." {
		return ""
	}
	// The external test of a program may import it.
	return cmp.Or(imp.Name, f.workspace.PackageName(dir), "main")
}

func (f finder) declaredIn(dir, name string, isPackage func(name string) bool) (found []declaration) {
	for _, file := range f.declaring(dir, name) {
		if isPackage(file.Name.Name) {
			for _, node := range topLevel(file.File, name) {
				found = append(found, declaration{file, node})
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
				if node := specFor(spec, name); node != nil {
					nodes = append(nodes, node)
				}
			}
		}
	}
	return nodes
}

func specFor(spec ast.Spec, name string) ast.Node {
	switch spec := spec.(type) {
	case *ast.TypeSpec:
		if spec.Name.Name == name {
			return spec
		}
	case *ast.ValueSpec:
		i := slices.IndexFunc(spec.Names, func(id *ast.Ident) bool { return id.Name == name })
		if i >= 0 && len(spec.Values) == len(spec.Names) {
			return spec.Values[i]
		}
	}
	return nil
}
