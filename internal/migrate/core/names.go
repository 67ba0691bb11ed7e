package core

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ast/edge"
	"golang.org/x/tools/go/ast/inspector"

	"github.com/autostub/autostub/internal/refactor/typecheck"
	"github.com/autostub/autostub/internal/stubfile"
)

// This file spells the stubs, the runtime and types as a test file must write them.

// renameMock rewrites the names that need no translator: the type, a field that embeds it, and the
// method of a func type's mock.
func (f *File) renameMock(at inspector.Cursor) {
	id, ok := at.Node().(*ast.Ident)
	if !ok {
		return
	}
	var node ast.Node = id
	if kind, _ := at.ParentEdge(); kind == edge.SelectorExpr_Sel {
		node = at.Parent().Node()
	}
	switch obj := f.Pkg.Uses[id].(type) {
	case *types.TypeName:
		if m := f.Package.Owner(obj); f.Package.Converts(m) && obj.Name() == m.Name {
			f.ReplaceNode(node, f.StubName(m, id.Pos()))
		}
	case *types.Var:
		if m := f.Package.MockOf(obj.Type()); f.Package.Converts(m) && obj.Embedded() && obj.Name() == m.Name {
			f.ReplaceNode(id, f.Package.converting[m].Stub.Name)
		}
	case *types.Func:
		if m := f.Package.Owner(obj); f.Package.Converts(m) && m.IsFunc && isMockedMethod(m, obj) {
			f.ReplaceNode(id, "Call")
		}
	}
}

func isMockedMethod(m *Mock, fn *types.Func) bool {
	receiver := fn.Signature().Recv()
	return receiver != nil && typecheck.TypeName(receiver.Type()).Name() == m.Name && slices.Contains(m.Methods, fn.Name())
}

// StubName returns the name of a mock's stub, as the file must write it.
func (f *File) StubName(m *Mock, at token.Pos) string {
	stub := f.Package.converting[m].Stub
	qualifier, err := f.Qualifier(stub.Path, stub.Package, at)
	if err != nil {
		f.Package.Block(m, at, NoStub, "this file cannot name %s: %v", stub.Name, err)
	}
	// Where a variable has the name of the package under test, that would be imported a second time.
	if d := f.Package.folder; stub.Dir == d.Dir && qualifier == stub.Package+"2." && !d.hidesOwnName {
		d.hidesOwnName, f.Package.blocked = true, true
	}
	return qualifier + stub.Name
}

// StubType is [File.StubName] with the type arguments of t, which is a mock or a pointer to one.
func (f *File) StubType(t types.Type, at token.Pos) string {
	m := f.Package.MockOf(t)
	var args []string
	for arg := range types.Unalias(typecheck.Pointee(t)).(*types.Named).TypeArgs().Types() {
		args = append(args, f.Type(m, arg, at))
	}
	if len(args) == 0 {
		return f.StubName(m, at)
	}
	return f.StubName(m, at) + "[" + strings.Join(args, ", ") + "]"
}

// Type spells a type, and blocks m if the file cannot.
func (f *File) Type(m *Mock, t types.Type, at token.Pos) string {
	if pointer, ok := t.(*types.Pointer); ok && f.Package.Converts(f.Package.MockOf(t)) {
		return "*" + f.StubType(pointer, at)
	}
	text, err := f.Spell(t, at)
	if err != nil {
		f.Package.Block(m, at, NoEqual, "a typed rule must name a type that this file cannot: %v", err)
	}
	return text
}

// NewStub returns `stub.New(test, &StoreStub{}, stub.Option...)` for the type of a mock. Options are
// names in package stub, such as "Fatal".
func (f *File) NewStub(t types.Type, test string, at token.Pos, options ...string) string {
	args := []string{test, "&" + f.StubType(t, at) + "{}"}
	for _, option := range options {
		args = append(args, f.Stub(option, at))
	}
	return fmt.Sprintf("%s(%s)", f.Stub("New", at), strings.Join(args, ", "))
}

// Stub returns a name of the runtime's package stub, as the file must write it: "stub.Once".
func (f *File) Stub(name string, at token.Pos) string {
	return f.Imported(f.Package.folder.runtimePath(), f.importName("stub", "stubs"), name, at)
}

// Is returns a name of the package of matchers: "is.Any".
func (f *File) Is(name string, at token.Pos) string {
	return f.Imported(f.Package.folder.runtimePath()+"/is", f.importName("is", "match"), name, at)
}

// importName returns a package's own name, or another one if something in the file has that.
func (f *File) importName(own, other string) string {
	if f.declared == nil {
		f.declared = map[string]bool{}
		for at := range f.Root.Preorder((*ast.Ident)(nil)) {
			obj := f.Pkg.Defs[at.Node().(*ast.Ident)]
			if obj != nil && obj.Parent() != nil {
				f.declared[obj.Name()] = true
			}
		}
		for _, spec := range f.Syntax().Imports {
			f.declared[f.Pkg.ImportName(spec)] = true
		}
	}
	if f.declared[own] || f.Pkg.Scope().Lookup(own) != nil {
		return other
	}
	return own
}

// Imported returns a name of any package, and imports that under a name that is free there.
func (f *File) Imported(importPath, packageName, name string, at token.Pos) string {
	qualifier, err := f.Qualifier(importPath, packageName, at)
	if err != nil {
		f.Package.BlockAll(nil, at, NoStub, "this file cannot use %s.%s: %v", packageName, name, err)
	}
	return qualifier + name
}

func (d *Folder) runtimePath() string {
	importPath, _ := d.project.Workspace.Runtime(d.Module, d.project.cfg.SettingsFor(d.Dir).Runtime)
	return importPath
}

// Hook returns the name of the stub's hook for a method of the mock: "OnGet".
func (m *Mock) Hook(method string) string {
	if m.IsFunc {
		return stubfile.HookName("Call")
	}
	hook := stubfile.HookName(method)
	for slices.Contains(m.Methods, hook) {
		hook += "_"
	}
	return hook
}

// IsWide reports whether a signature is too large for a typed hook.
func IsWide(signature *types.Signature) bool {
	return stubfile.IsWide(signature.Params().Len(), signature.Results().Len())
}

// HookType spells the type of the hook of a method with a signature.
func (f *File) HookType(m *Mock, signature *types.Signature, at token.Pos) string {
	if IsWide(signature) {
		funcType := types.NewSignatureType(nil, nil, nil, signature.Params(), signature.Results(), signature.Variadic())
		return f.Stub("Hook", at) + "[" + f.Type(m, funcType, at) + "]"
	}
	params, results := signature.Params().Len(), signature.Results().Len()
	var args []string
	for i := range params {
		args = append(args, f.Type(m, ParamType(signature, i), at))
	}
	for result := range signature.Results().Variables() {
		args = append(args, f.Type(m, result.Type(), at))
	}
	name := fmt.Sprintf("Hook%dx%d", params, results)
	if signature.Variadic() {
		name = fmt.Sprintf("Hook%dVx%d", params, results)
	}
	if len(args) == 0 {
		return f.Stub(name, at)
	}
	return f.Stub(name, at) + "[" + strings.Join(args, ", ") + "]"
}

// FreeName returns base, or base with a number, so that it hides nothing at a position and the
// code in scope does not have it.
func (f *File) FreeName(base string, at token.Pos, scope ast.Node) string {
	text := f.Text(scope)
	name := base
	for n := 2; f.Pkg.Lookup(f.File.File, name, at) != nil || typecheck.ContainsWord(text, name) || token.IsKeyword(name); n++ {
		name = fmt.Sprint(base, n)
	}
	return name
}
