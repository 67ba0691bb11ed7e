package gomock

import (
	"fmt"
	"go/ast"
	"slices"
	"strings"

	"golang.org/x/tools/go/ast/edge"
	"golang.org/x/tools/go/ast/inspector"

	"github.com/autostub/autostub/internal/migrate/core"
	"github.com/autostub/autostub/internal/workspace/goast"
)

// removeAfters takes out the links After, and returns their arguments.
func (w ruleWriter) removeAfters() (earlier []string) {
	f := w.file
	for _, l := range w.links {
		if l.name() != "After" {
			continue
		}
		if l.call == nil {
			w.block(l.selector.Sel, "After is used as a value")
			return nil
		}
		w.together(slices.Concat(w.rules, w.sources(f, l.call.Args[0])), l.selector.Sel)
		earlier = append(earlier, f.Text(l.call.Args[0]))
		w.remove(l)
	}
	return earlier
}

// orderAfter writes b.After(a) as stub.Sequence(a, b), which is a statement of its own.
func (w ruleWriter) orderAfter(earlier []string) {
	f, node := w.file, w.top.Node()
	if len(earlier) == 0 && !w.needsName() {
		return
	}
	sequence := func(a, b string) string { return fmt.Sprintf("%s(%s, %s)", f.Stub("Sequence", node.Pos()), a, b) }
	isStatement := parentEdge(w.top) == edge.ExprStmt_X
	if isStatement && len(earlier) == 1 {
		f.ReplaceNode(node, sequence(earlier[0], f.Text(node)))
		return
	}

	statement, ok := statementOf(w.top)
	if !ok {
		w.block(node, "ordering this call takes a statement of its own, for which there is no place")
		return
	}
	if name := w.assignedName(); name != "" && !slices.Contains(earlier, name) {
		for _, a := range earlier {
			w.after[statement.Node()] = append(w.after[statement.Node()], sequence(a, name))
		}
		return
	}
	method := w.rules[0].method
	name, _ := w.hoist(f, w.top, goast.Unexported(method)+"Call", f.Text(node))
	for _, a := range earlier {
		w.before[statement.Node()] = append(w.before[statement.Node()], sequence(a, name))
	}
	if isStatement {
		name = ""
	}
	f.ReplaceNode(node, name)
}

// assignedName returns the x of "x := chain" or "x = chain", or "".
func (w ruleWriter) assignedName() string {
	assignment, ok := w.top.Parent().Node().(*ast.AssignStmt)
	if !ok || len(assignment.Lhs) != 1 || goast.IdentName(assignment.Lhs[0]) == "_" {
		return ""
	}
	return goast.IdentName(assignment.Lhs[0])
}

// needsName reports whether the chain is an argument of an InOrder whose rules must be made above
// it. Then they all are, so that they keep their order of age.
func (w ruleWriter) needsName() bool {
	call, ok := w.top.Parent().Node().(*ast.CallExpr)
	if !ok || gomockFunc(w.file, call) != "InOrder" {
		return false
	}
	hasAfter := func(arg ast.Expr) bool { return w.chains[arg] != nil && w.chains[arg].has("After") }
	return slices.ContainsFunc(call.Args, hasAfter) || len(w.splits(w.file, call)) > 0
}

// splits returns the arguments of InOrder, other than the first and the last, that may take no call.
//
// gomock makes a call wait for the one before it only. So in InOrder(a, b.AnyTimes(), c), c need not
// wait for a. In a Sequence it would, and the equal is Sequence(a, b) and Sequence(b, c).
func (t *translation) splits(f *core.File, call *ast.CallExpr) []int {
	var at []int
	for i := 1; i < len(call.Args)-1; i++ {
		if slices.ContainsFunc(t.sources(f, call.Args[i]), (*chain).mayTakeNoCall) {
			at = append(at, i)
		}
	}
	return at
}

func (t *translation) rewriteInOrder(f *core.File, at inspector.Cursor, call *ast.CallExpr) {
	var rules []*chain
	for _, arg := range call.Args {
		rules = append(rules, t.sources(f, arg)...)
	}
	if !t.together(rules, call) {
		return
	}
	sequence := f.Stub("Sequence", call.Pos())
	splits := t.splits(f, call)
	isListWithGaps := call.Ellipsis.IsValid() && slices.ContainsFunc(rules, (*chain).mayTakeNoCall)
	if len(splits) == 0 && !isListWithGaps {
		f.ReplaceNode(call.Fun, sequence)
		return
	}

	isRepeatable := func(arg ast.Expr) bool { return t.chains[arg] != nil || !f.HasEffect(arg) }
	args := make([]string, len(call.Args))
	for i, arg := range call.Args {
		args[i] = f.Text(arg)
		if !isRepeatable(arg) {
			args[i], _ = t.hoist(f, at, "calls", args[i])
		}
	}
	if parentEdge(at) != edge.ExprStmt_X || !core.IsInList(at.Parent()) {
		for _, rule := range rules {
			f.Block(rule.mock, call, "ordering these calls takes several statements, for which there is no place")
		}
		return
	}
	if isListWithGaps {
		i := f.FreeName("i", call.Pos(), call)
		f.ReplaceNode(call, fmt.Sprintf("for %[1]s := 1; %[1]s < len(%[2]s); %[1]s++ {\n%[4]s\t%[3]s(%[2]s[%[1]s-1], %[2]s[%[1]s])\n%[4]s}",
			i, args[0], sequence, f.IndentAt(call.Pos())))
		return
	}
	var statements []string
	from := 0
	for _, to := range append(splits, len(args)-1) {
		statements = append(statements, sequence+"("+strings.Join(args[from:to+1], ", ")+")")
		from = to
	}
	f.ReplaceNode(call, strings.Join(statements, f.Separator(call.Pos())))
}
