package fakes

// This file converts the uses of moq's list of calls that need no list: its length, and one
// argument of one call.

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ast/edge"
	"golang.org/x/tools/go/ast/inspector"

	"github.com/autostub/autostub/internal/migrate/core"
	"github.com/autostub/autostub/internal/refactor/rewrite"
	"github.com/autostub/autostub/internal/refactor/typecheck"
	"github.com/autostub/autostub/internal/workspace/goast"
)

// argsRead is a new statement such as `_, id := store.OnGet().Args(0)`.
type argsRead struct {
	call  string
	names []string
}

// listAt returns the site of an expression such as m.GetCalls(), or nil.
func (c *converter) listAt(expr ast.Expr) *site {
	call, ok := expr.(*ast.CallExpr)
	if !ok {
		return nil
	}
	if s := c.siteAt[call.Fun]; s != nil && s.Role == CallList {
		return s
	}
	return nil
}

// isReadInPlace reports whether the code around a list of calls is converted with it.
func (c *converter) isReadInPlace(s *site) bool { return c.isOnlyCounted(s) || c.readsOneArgument(s) }

// readsOneArgument reports whether a site is in m.GetCalls()[i].ID, and Args can stand for that.
func (c *converter) readsOneArgument(s *site) bool {
	list := s.at.Parent()
	if !hasEdge(list, edge.IndexExpr_X) || !hasEdge(list.Parent(), edge.SelectorExpr_X) || core.IsWide(s.signature()) {
		return false
	}
	if s.signature().Params().Len() == 1 {
		return true
	}
	// Args returns several values, so it needs a statement before this one, and nothing may happen in between.
	field := list.Parent().Parent()
	return isAlwaysEvaluated(field) && c.isQuietUntil(s.file, statementOf(field).Node(), field.Node().End())
}

func (c *converter) rewriteRecordedField(f *core.File, at inspector.Cursor, field *ast.SelectorExpr) {
	element, ok := field.X.(*ast.IndexExpr)
	if !ok {
		return
	}
	s := c.listAt(element.X)
	if s == nil || !c.readsOneArgument(s) {
		return
	}
	call := s.hook() + ".Args(" + c.callIndex(s, element.Index) + ")"
	params := s.signature().Params()
	if params.Len() == 1 {
		f.ReplaceNode(field, call)
		return
	}

	statement := statementOf(at)
	read := c.earlierRead(f, statement, call)
	if read == nil {
		read = &argsRead{call: call, names: slices.Repeat([]string{"_"}, params.Len())}
		added := c.additionsTo(statement.Node())
		added.reads = append(added.reads, read)
	}
	i := f.Pkg.Selections[field].Index()[0]
	if read.names[i] == "_" {
		read.names[i] = c.freeName(f, statement.Parent(), field.Pos(), goast.Unexported(params.At(i).Name()), "got"+field.Sel.Name)
	}
	f.ReplaceNode(field, read.names[i])
}

// callIndex returns the index for Args. Both len(calls)-2 and -2 fail if there is only one call,
// but Count()-2 would then mean the last.
func (c *converter) callIndex(s *site, index ast.Expr) string {
	f := s.file
	if difference, ok := index.(*ast.BinaryExpr); ok && difference.Op == token.SUB {
		isFromEnd := f.Text(difference.X) == s.hook()+".Count()"
		if offset := f.Pkg.Types[difference.Y].Value; isFromEnd && offset != nil && offset.String() != "0" {
			return "-" + f.Text(difference.Y)
		}
	}
	if t := f.Pkg.TypeOf(index); !types.AssignableTo(t, types.Typ[types.Int]) {
		return "int(" + f.Text(index) + ")"
	}
	return f.Text(index)
}

// maxLookBack bounds the search for an earlier read, in statements.
const maxLookBack = 30

// earlierRead returns a read of the same call whose values still hold at a statement, or nil.
func (c *converter) earlierRead(f *core.File, statement inspector.Cursor, call string) *argsRead {
	for range maxLookBack {
		if added := c.added[statement.Node()]; added != nil {
			if i := slices.IndexFunc(added.reads, func(read *argsRead) bool { return read.call == call }); i >= 0 {
				return added.reads[i]
			}
		}
		previous, ok := statement.PrevSibling()
		if !ok || !c.onlyChecks(f, previous.Node(), call) {
			return nil
		}
		statement = previous
	}
	return nil
}

// onlyChecks reports whether a statement leaves the result of some code as it is.
func (c *converter) onlyChecks(f *core.File, statement ast.Node, code string) bool {
	switch statement := statement.(type) {
	case *ast.ExprStmt:
	case *ast.AssignStmt:
		isInCode := func(left ast.Expr) bool { return typecheck.ContainsWord(code, types.ExprString(left)) }
		if statement.Tok != token.DEFINE || slices.ContainsFunc(statement.Lhs, isInCode) {
			return false
		}
	default:
		return false
	}
	return c.isQuietUntil(f, statement, statement.End())
}

// isQuietUntil reports whether the code of a statement that ends by a position only reads and asserts.
func (c *converter) isQuietUntil(f *core.File, statement ast.Node, end token.Pos) bool {
	for n := range ast.Preorder(statement) {
		if n.End() > end {
			continue
		}
		switch n := n.(type) {
		case *ast.FuncLit:
			return false
		case *ast.UnaryExpr:
			if n.Op == token.ARROW {
				return false
			}
		case *ast.CallExpr:
			if !c.isQuietCall(f, n) {
				return false
			}
		}
	}
	return true
}

func (c *converter) isQuietCall(f *core.File, call *ast.CallExpr) bool {
	callee := f.Callee(call)
	if callee != nil && strings.HasPrefix(callee.Name(), "Eventually") {
		return false
	}
	home := core.PackageOf(callee)
	isOfTesting := home == "testing" && callee.Name() != "Run"
	isAssertion := core.IsAssertion(callee) || strings.HasPrefix(home, gomegaPath) || isSo(callee)
	if isAssertion || isOfTesting {
		return true
	}
	// Its arguments are looked at on their own.
	return c.listAt(call) != nil || !f.HasEffect(&ast.CallExpr{Fun: call.Fun})
}

const gomegaPath = "github.com/onsi/gomega"

// isSo reports whether a func, which may be nil, is the assertion of GoConvey.
func isSo(callee types.Object) bool {
	return core.PackageOf(callee) == "github.com/smartystreets/goconvey/convey" && callee.Name() == "So"
}

// countAssertions has the assertion of testify that says of a count what another says of a list.
var countAssertions = map[string]string{
	"Len": "Equal", "Lenf": "Equalf",
	"Empty": "Zero", "Emptyf": "Zerof",
	"NotEmpty": "NotZero", "NotEmptyf": "NotZerof",
}

// countMatchers is the same for the matchers of Gomega and GoConvey.
var countMatchers = map[string]string{
	"HaveLen": "Equal", "BeEmpty": "BeZero",
	"ShouldHaveLength": "ShouldEqual", "ShouldBeEmpty": "ShouldBeZeroValue",
}

// isOnlyCounted reports whether a list of calls is the argument of len, or of an assertion on its length.
func (c *converter) isOnlyCounted(s *site) bool {
	list := s.at.Parent()
	if s.Role != CallList || !hasEdge(list, edge.CallExpr_Args) {
		return false
	}
	f, outer := s.file, list.Parent()
	call := outer.Node().(*ast.CallExpr)
	callee := f.Callee(call)
	_, i := list.ParentEdge()
	if callee == types.Universe.Lookup("len") || i == 0 && lengthMatcher(f, outer) != nil {
		return true
	}
	if !core.IsAssertion(callee) || countAssertions[callee.Name()] == "" {
		return false
	}
	return i == subjectIndex(callee)
}

// subjectIndex returns which argument an assertion of testify is about: a func takes the test first.
func subjectIndex(assertion types.Object) int {
	if fn, ok := assertion.(*types.Func); ok && fn.Signature().Recv() != nil {
		return 0
	}
	return 1
}

// lengthMatcher returns the HaveLen of Expect(x).To(HaveLen(n)) for its Expect(x), or the
// ShouldHaveLength of So(x, ShouldHaveLength, n). It returns nil for any other call.
func lengthMatcher(f *core.File, expect inspector.Cursor) *ast.Ident {
	call := expect.Node().(*ast.CallExpr)
	if isSo(f.Callee(call)) {
		name := rewrite.NameOf(call.Args[1])
		if name == nil || countMatchers[name.Name] == "" || core.PackageOf(f.Pkg.Uses[name]) != core.PackageOf(f.Callee(call)) {
			return nil
		}
		return name
	}
	isExpect := strings.HasPrefix(core.PackageOf(f.Callee(call)), gomegaPath) && len(call.Args) == 1
	if !isExpect || !hasEdge(expect, edge.SelectorExpr_X) || !hasEdge(expect.Parent(), edge.CallExpr_Fun) {
		return nil
	}
	args := expect.Parent().Parent().Node().(*ast.CallExpr).Args
	if len(args) == 0 {
		return nil
	}
	matcher, ok := args[0].(*ast.CallExpr)
	if !ok || core.PackageOf(f.Callee(matcher)) != gomegaPath || countMatchers[f.Callee(matcher).Name()] == "" {
		return nil
	}
	return rewrite.NameOf(matcher.Fun)
}

// rewriteLength converts a call whose argument is a list that is only counted.
func (c *converter) rewriteLength(f *core.File, at inspector.Cursor, call *ast.CallExpr) {
	for i, arg := range call.Args {
		s := c.listAt(arg)
		if s == nil || !c.isOnlyCounted(s) {
			continue
		}
		count, name := s.hook()+".Count()", rewrite.NameOf(call.Fun)
		if matcher := lengthMatcher(f, at); matcher != nil {
			f.ReplaceNode(arg, count)
			f.ReplaceNode(matcher, countMatchers[matcher.Name])
			return
		}
		if name.Name == "len" {
			f.ReplaceNode(call, count)
			return
		}
		f.ReplaceNode(name, countAssertions[name.Name])
		if !strings.HasPrefix(name.Name, "Len") {
			f.ReplaceNode(arg, count)
			return
		}
		// Equal takes the wanted value first.
		f.ReplaceNode(arg, f.Text(call.Args[i+1]))
		f.ReplaceNode(call.Args[i+1], count)
	}
}
