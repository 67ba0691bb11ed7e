package gomock

import (
	"fmt"
	"go/ast"
	"go/constant"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ast/inspector"

	"github.com/autostub/autostub/internal/migrate/core"
	"github.com/autostub/autostub/internal/refactor/rewrite"
)

// ruleWriter rewrites one chain. Each link is edited where it stands, so that line breaks and comments stay.
type ruleWriter struct {
	*translation
	*chain
	rules     []*chain // the rules that it makes or continues
	mock      *core.Mock
	signature *types.Signature
}

func (t *translation) rewriteChain(c *chain) {
	rules := []*chain{c}
	if !c.isRule() {
		rules = t.sources(c.file, c.base)
	}
	if len(rules) == 0 || !t.together(rules, c.top.Node()) {
		return
	}
	w := ruleWriter{translation: t, chain: c, rules: rules, mock: rules[0].mock, signature: rules[0].signature}
	if c.isRule() {
		w.rewriteSelection(c.base.(*ast.CallExpr))
	} else if !w.mayContinue() {
		return
	}
	w.rewriteActions()
	earlier := w.removeAfters()
	w.rewriteCount()
	w.orderAfter(earlier)
}

func (w ruleWriter) block(at ast.Node, format string, args ...any) {
	for _, rule := range w.rules {
		w.file.Block(rule.mock, at, format, args...)
	}
}

func (w ruleWriter) rewriteSelection(call *ast.CallExpr) {
	method := call.Fun.(*ast.SelectorExpr)
	selection := ""
	if wants, ok := w.wants(call); ok {
		selection = w.file.Selection(w.signature, wants, call)
	}
	hook := w.mock.Hook(w.method) + "()" + selection
	// After a comment on a chain's first line, gofmt would indent the others far to the right.
	rest, _, _ := strings.Cut(w.file.Original(call.End(), w.top.Node().End()), "\n")
	if mock := w.mockOnLineOf(method.X); mock != nil && !strings.HasPrefix(rest, ". //") {
		// A line that ended in "m.EXPECT()." would end in "m.".
		w.file.Replace(mock.End(), call.End(), "."+hook)
		return
	}
	w.file.Replace(method.Sel.Pos(), call.End(), hook)
}

// mockOnLineOf returns the m of m.EXPECT(), if that is on one line.
func (w ruleWriter) mockOnLineOf(recorder ast.Expr) ast.Expr {
	call, ok := recorder.(*ast.CallExpr)
	if !ok {
		return nil
	}
	expect, ok := call.Fun.(*ast.SelectorExpr)
	if !ok || w.file.Selected(expect) != w.mock || w.file.Original(expect.X.End(), call.End()) != ".EXPECT()" {
		return nil
	}
	return expect.X
}

// mayContinue checks that links which are added to a held rule mean the same on a hook. There, a
// second answer comes in turn, where gomock lets the last one win.
func (w ruleWriter) mayContinue() bool {
	isAction := func(l link) bool { return l.isAnswer() || l.name() == "Do" || l.name() == "SetArg" }
	if slices.ContainsFunc(w.links, isAction) && !haveOneSignature(w.rules) {
		w.block(w.top.Node(), "this call may be one of several methods, whose hooks differ in type")
		return false
	}
	for _, rule := range w.rules {
		for _, other := range append([]*chain{rule}, rule.continued...) {
			if other != w.chain && !areExclusive(other.top, w.top) && w.conflictsWith(other) {
				w.block(w.top.Node(), "this changes an answer or a count that the call was given elsewhere")
				return false
			}
		}
	}
	return true
}

func (w ruleWriter) conflictsWith(other *chain) bool {
	answersTwice := slices.ContainsFunc(w.links, link.isAnswer) && slices.ContainsFunc(other.links, link.isAnswer)
	runsLate := (w.has("Do") || w.has("SetArg")) && other.has("DoAndReturn")
	buildsOnCount := (w.has("MinTimes") || w.has("MaxTimes")) && slices.ContainsFunc(other.links, link.isCount)
	return answersTwice || runsLate || buildsOnCount
}

// areExclusive reports whether two nodes are in different branches of one if or switch.
func areExclusive(a, b inspector.Cursor) bool {
	for around := range a.Enclosing() {
		hasParent := around.Node() != nil && around.Parent().Node() != nil
		isWhereTheyPart := hasParent && around.Parent().Contains(b) && !around.Contains(b)
		if !isWhereTheyPart {
			continue
		}
		switch parent := around.Parent().Node().(type) {
		case *ast.IfStmt:
			return parent.Else != nil && min(a.Node().Pos(), b.Node().Pos()) > parent.Body.Pos()
		case *ast.BlockStmt:
			_, isCase := around.Node().(*ast.CaseClause)
			return isCase
		}
		return false
	}
	return false
}

func (w ruleWriter) replace(l link, text string) {
	w.file.Replace(l.selector.Sel.Pos(), l.node().End(), text)
}

func (w ruleWriter) remove(l link) { w.file.Replace(l.selector.X.End(), l.node().End(), "") }

// withArgs returns a link's call with the same layout, and other texts for the arguments.
func (w ruleWriter) withArgs(name string, l link, args ...string) string {
	items := make([]rewrite.Item, len(args))
	for i, arg := range args {
		items[i] = rewrite.Item{Text: arg, From: i}
	}
	return name + "(" + w.file.Args(l.call, items) + ")"
}

// rewriteActions rewrites what happens on a call. gomock runs all actions in order, and the results
// are those of the last Return or DoAndReturn. A hook runs its side effects, and then one answer.
func (w ruleWriter) rewriteActions() {
	answer := -1
	for i, l := range w.links {
		if l.isAnswer() {
			answer = i
		}
	}
	for i, l := range w.links {
		runsAfterAnswer := answer >= 0 && i > answer && w.links[answer].name() == "DoAndReturn"
		switch name := l.name(); {
		case name == "Call":
			w.remove(l)
		case l.isCount() || name == "After":
		case l.call == nil || l.call.Ellipsis.IsValid():
			w.block(l.selector.Sel, "the arguments of %s are not known until the test runs", name)
		case runsAfterAnswer:
			w.block(l.selector.Sel, "%s comes after DoAndReturn, and a stub runs side effects before the answer", name)
		case name == "Return":
			w.rewriteReturn(l, i == answer)
		case name == "DoAndReturn" && i == answer && w.signature.Results().Len() == 0:
			w.replace(l, w.withArgs("Do", l, w.file.Effect(w.mock, l.call.Args[0], w.signature)))
		case name == "DoAndReturn" && i == answer:
			w.replace(l, w.withArgs("Do", l, w.file.Answer(w.mock, l.call.Args[0], w.signature)))
		case name == "Do" && w.isWholeAnswer(l):
			w.replace(l, w.withArgs("Do", l, w.file.Answer(w.mock, l.call.Args[0], w.signature)))
		case name == "Do" || name == "DoAndReturn":
			w.replace(l, w.withArgs("Run", l, w.file.Effect(w.mock, l.call.Args[0], w.signature)))
		case name == "SetArg":
			w.rewriteSetArg(l)
		default:
			w.block(l.selector.Sel, "stubs have nothing like %s", name)
		}
	}
}

// isWholeAnswer reports whether a func of Do can be the answer as it is. gomock drops its results
// and returns zero values, so it must return those itself, and be the only action.
func (w ruleWriter) isWholeAnswer(do link) bool {
	isOtherAction := func(l link) bool {
		isAction := !l.isCount() && l.name() != "After" && l.name() != "Call"
		return isAction && l != do
	}
	if !w.isRule() || len(w.continued) > 0 || slices.ContainsFunc(w.links, isOtherAction) {
		return false
	}
	fn := do.call.Args[0]
	given, ok := w.file.Pkg.TypeOf(fn).Underlying().(*types.Signature)
	if !ok || !types.Identical(given.Results(), w.signature.Results()) {
		return false
	}
	return given.Results().Len() == 0 || w.file.ReturnsZeros(fn)
}

func (w ruleWriter) rewriteReturn(l link, isAnswer bool) {
	results := w.signature.Results()
	if !isAnswer || results.Len() == 0 && len(l.call.Args) == 0 {
		if slices.ContainsFunc(l.call.Args, w.file.HasEffect) {
			w.block(l.selector.Sel, "a later answer overrides this one, but working out its values has an effect")
		}
		w.remove(l)
		for _, arg := range l.call.Args {
			w.file.Drop(arg)
		}
		return
	}
	if len(l.call.Args) != results.Len() {
		if len(l.call.Args) != 1 || !core.IsTuple(w.file.Pkg.TypeOf(l.call.Args[0])) {
			w.block(l.selector.Sel, "Return has %d values, and the method %d results", len(l.call.Args), results.Len())
		}
		return
	}
	if !isGomock(w.file.Callee(l.call)) {
		return // a typed mock's Return, which the compiler has checked
	}
	for i, arg := range l.call.Args {
		text, ok := w.file.Result(w.mock, arg, results.At(i).Type())
		if !ok {
			w.refuseReturn(l, i)
			return
		}
		if text != w.file.Text(arg) {
			w.file.ReplaceNode(arg, text)
		}
	}
}

// refuseReturn handles a value that does not fit result i. gomock fails a test that gets there. So
// does a rule that wants a call and panics at it.
func (w ruleWriter) refuseReturn(l link, i int) {
	if !w.isRule() || w.mayTakeNoCall() {
		w.block(l.call.Args[i], "this value does not fit result %d of the method", i+1)
		return
	}
	for _, arg := range l.call.Args {
		w.file.Drop(arg)
	}
	w.replace(l, w.file.Panicking(w.mock, w.signature, l.call, fmt.Sprintf("result %d was given with the wrong type", i+1)))
}

func (w ruleWriter) rewriteSetArg(l link) {
	f, value := w.file, l.call.Args[1]
	index, isConstant := constantOf(f, l.call.Args[0])
	isFixed := index < w.signature.Params().Len()-1 || index == w.signature.Params().Len()-1 && !w.signature.Variadic()
	if !isConstant || index < 0 || !isFixed {
		w.block(l.call.Args[0], "SetArg needs the constant index of a parameter that is not variadic")
		return
	}
	text, ok := f.Text(value), true
	if !w.isStable(f, value) {
		text, ok = w.hoist(f, w.top, "value", text)
	}
	_, names := f.Params(w.mock, w.signature, l.call)
	target := names[index]
	valueType := types.Default(f.Pkg.Standalone(value).Type)

	var body string
	switch w.signature.Params().At(index).Type().Underlying().(type) {
	case *types.Pointer:
		body = fmt.Sprintf("*%s = %s", target, text)
	case *types.Slice:
		body = fmt.Sprintf("copy(%s, %s)", target, text)
	case *types.Map:
		body = fmt.Sprintf("for k := range %[1]s { delete(%[1]s, k) }; for k, v := range %[2]s { %[1]s[k] = v }", target, core.Operand(value, text))
		if _, isLiteral := value.(*ast.CompositeLit); isLiteral {
			body = strings.Replace(body, "range "+text, "range ("+text+")", 1)
		}
	case *types.Interface:
		ok = ok && !types.IsInterface(valueType)
		body = fmt.Sprintf("*%s.(*%s) = %s", target, f.Type(w.mock, valueType, value.Pos()), text)
	default:
		ok = false
	}
	if !ok {
		w.block(value, "what SetArg stores here is not known until the test runs")
	}
	params := make([]string, len(names))
	for i := range params {
		params[i] = "_ " + f.ParamText(w.mock, w.signature, i, l.call)
	}
	params[index] = target + strings.TrimPrefix(params[index], "_")
	w.replace(l, "Run(func("+strings.Join(params, ", ")+") { "+body+" })")
}

func constantOf(f *core.File, expr ast.Expr) (int, bool) {
	value := f.Pkg.Types[expr].Value
	if value == nil {
		return 0, false
	}
	n, ok := constant.Int64Val(constant.ToInt(value))
	return int(n), ok
}
