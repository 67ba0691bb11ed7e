package core

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"sort"
	"strings"

	"golang.org/x/tools/go/ast/edge"
	"golang.org/x/tools/go/ast/inspector"

	"github.com/autostub/autostub/internal/refactor/rewrite"
	"github.com/autostub/autostub/internal/refactor/typecheck"
	"github.com/autostub/autostub/internal/stubfile"
)

// File is a test file with its pending edits. Pkg has its types. Imports are added and dropped as
// the edits need, and a local variable that only dropped code read is mended.
type File struct {
	*rewrite.File
	Package *Package
	Root    inspector.Cursor

	rewritten map[token.Pos]bool // the identifiers that an edit has covered
	idents    []token.Pos
	lost      []*ast.Comment // that edits have left out, until the statement around them is done
	seenLost  map[*ast.Comment]bool
	// deletedUpTo holds where each run of deleted lines starts, by its end.
	deletedUpTo map[token.Pos]token.Pos
}

func (f *File) walk(at inspector.Cursor, rewriters []Rewriter) {
	for child := range at.Children() {
		f.walk(child, rewriters)
	}
	if at.Node() == nil {
		return
	}
	f.Package.current = at.Node().Pos()
	for _, rewriter := range rewriters {
		rewriter(f, at)
	}
}

// Replace puts text in place of a range, and of the edits inside it. A comment in the range that the
// text lacks moves above the statement. Every site of a mock must be covered by an edit, or by [File.Keep].
func (f *File) Replace(start, end token.Pos, text string) {
	f.File.Replace(start, end, text)
	f.cover(start, end)
	for _, comment := range f.commentsIn(start, end) {
		if !strings.Contains(text, comment.Text) && !f.seenLost[comment] {
			f.seenLost[comment] = true
			f.lost = append(f.lost, comment)
		}
	}
}

// ReplaceNode is [File.Replace] for a node.
func (f *File) ReplaceNode(node ast.Node, text string) { f.Replace(node.Pos(), node.End(), text) }

// Append adds text after a node, as a part of it: [File.Text] of the node returns that too.
func (f *File) Append(node ast.Node, text string) {
	f.File.Replace(node.Pos(), node.End(), f.Text(node)+text)
}

// Keep says that a site of a mock is right as it is.
func (f *File) Keep(node ast.Node) { f.cover(node.Pos(), node.End()) }

func (f *File) cover(start, end token.Pos) {
	if f.rewritten == nil {
		f.rewritten, f.seenLost = map[token.Pos]bool{}, map[*ast.Comment]bool{}
		for at := range f.Root.Preorder((*ast.Ident)(nil)) {
			f.idents = append(f.idents, at.Node().Pos())
		}
		slices.Sort(f.idents)
	}
	i, _ := slices.BinarySearch(f.idents, start)
	for ; i < len(f.idents) && f.idents[i] < end; i++ {
		f.rewritten[f.idents[i]] = true
	}
}

func (f *File) isRewritten(pos token.Pos) bool { return f.rewritten[pos] }

func (f *File) wordAt(pos token.Pos) string {
	at, _ := f.Root.FindByPos(pos, pos+1)
	return f.Original(at.Node().Pos(), at.Node().End())
}

func (f *File) commentsIn(start, end token.Pos) []*ast.Comment {
	groups := f.Syntax().Comments
	var comments []*ast.Comment
	i := sort.Search(len(groups), func(i int) bool { return groups[i].End() > start })
	for ; i < len(groups) && groups[i].Pos() < end; i++ {
		for _, comment := range groups[i].List {
			if start <= comment.Pos() && comment.End() <= end {
				comments = append(comments, comment)
			}
		}
	}
	return comments
}

// restoreComments puts the comments that the edits of a statement or declaration left out above it.
func (f *File) restoreComments(at inspector.Cursor) {
	node := at.Node()
	_, isDecl := at.Parent().Node().(*ast.File)
	if len(f.lost) == 0 || !isDecl && !IsInList(at) {
		return
	}
	var above strings.Builder
	text := f.Text(node)
	f.lost = slices.DeleteFunc(f.lost, func(comment *ast.Comment) bool {
		isInside := node.Pos() <= comment.Pos() && comment.End() <= node.End()
		if isInside && !strings.Contains(text, comment.Text) {
			above.WriteString(comment.Text + "\n" + f.IndentAt(node.Pos()))
		}
		return isInside
	})
	if above.Len() > 0 {
		f.File.Replace(node.Pos(), node.End(), above.String()+text)
	}
}

// IsInList reports whether a node is a statement beside which others can stand.
func IsInList(at inspector.Cursor) bool {
	kind, _ := at.ParentEdge()
	return kind == edge.BlockStmt_List || kind == edge.CaseClause_Body || kind == edge.CommClause_Body
}

// Delete takes out a statement, a declaration or a field, with its line unless there is more on
// it. The comments inside it stay.
func (f *File) Delete(node ast.Node) {
	start, end := node.Pos(), node.End()
	indent := f.IndentAt(start)
	var kept []string
	for _, comment := range f.commentsIn(start, end) {
		kept = append(kept, comment.Text)
	}
	rest, _, hasNewline := strings.Cut(f.Original(end, f.Syntax().FileEnd), "\n")
	startsLine := f.Separator(start) != "; "
	text := ""
	switch trimmed := strings.TrimSpace(rest); {
	case len(kept) > 0 && trimmed == "":
		text = strings.Join(kept, "\n"+indent)
	case len(kept) > 0:
		text = strings.Join(kept, "\n"+indent) + "\n"
	case startsLine && trimmed == "" && hasNewline:
		start -= token.Pos(len(indent))
		end += token.Pos(len(rest) + 1)
		start, end = f.withBlankLine(start, end)
	case strings.HasPrefix(trimmed, ";"):
		end += token.Pos(strings.Index(rest, ";") + 1)
	}
	f.Replace(start, end, text)
	f.Drop(node)
}

// withBlankLine extends whole lines that are deleted by the blank line that they would leave at the
// start or the end of a block.
func (f *File) withBlankLine(start, end token.Pos) (token.Pos, token.Pos) {
	if first, ok := f.deletedUpTo[start]; ok {
		start = first
	}
	before, after := f.Original(f.Syntax().FileStart, start), f.Original(end, f.Syntax().FileEnd)
	previous := strings.TrimSuffix(before, "\n")
	previous = previous[strings.LastIndexByte(previous, '\n')+1:]
	next, _, hasNext := strings.Cut(after, "\n")
	above, below := strings.TrimSpace(previous), strings.TrimSpace(next)
	opensBlock := strings.HasSuffix(above, "{") || strings.HasSuffix(above, "(")
	closesBlock := strings.HasPrefix(below, "}") || strings.HasPrefix(below, ")")
	switch {
	case hasNext && below == "" && (opensBlock || above == ""):
		end += token.Pos(len(next) + 1)
	case above == "" && closesBlock:
		start -= token.Pos(len(previous) + 1)
	}
	if f.deletedUpTo == nil {
		f.deletedUpTo = map[token.Pos]token.Pos{}
	}
	f.deletedUpTo[end] = start
	return start, end
}

// Block is [Package.Block] at a node, for a use that stubs have no equal for.
func (f *File) Block(m *Mock, at ast.Node, format string, args ...any) {
	f.Package.Block(m, at.Pos(), NoEqual, format, args...)
}

// Selected returns the mock whose member a selector names, or nil. The member may be promoted from
// what the mock embeds, and the mock may itself be embedded in selector.X.
func (f *File) Selected(selector *ast.SelectorExpr) *Mock {
	return f.Package.folder.project.selectedMock(f.Pkg.Selections[selector])
}

// Callee returns the func, method or variable that a call names, or nil.
func (f *File) Callee(call *ast.CallExpr) types.Object { return rewrite.Callee(f.Pkg, call) }

// Constructs returns the mock that a call of a generated func makes, or nil.
func (f *File) Constructs(call *ast.CallExpr) *Mock {
	fn, ok := f.Callee(call).(*types.Func)
	if !ok || fn.Signature().Recv() != nil {
		return nil
	}
	if m := f.Package.Owner(fn); m != nil && m == f.Package.MockOf(f.Pkg.TypeOf(call)) {
		return m
	}
	return nil
}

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
	return f.Imported(f.Package.folder.runtimePath(), "stub", name, at)
}

// Is returns a name of the package of matchers: "is.Any".
func (f *File) Is(name string, at token.Pos) string {
	return f.Imported(f.Package.folder.runtimePath()+"/is", "is", name, at)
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

// The runtime has a typed hook for signatures up to this size.
const mostParams, mostResults = 8, 4

// HookType spells the type of the hook of a method with a signature.
func (f *File) HookType(m *Mock, signature *types.Signature, at token.Pos) string {
	params, results := signature.Params().Len(), signature.Results().Len()
	if params > mostParams || results > mostResults {
		return f.Stub("Hook", at) + "[" + f.Type(m, types.NewSignatureType(nil, nil, nil, signature.Params(), signature.Results(), signature.Variadic()), at) + "]"
	}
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
