package core

import (
	"cmp"
	"fmt"
	"go/ast"
	"go/types"
	"slices"
	"strings"

	"github.com/autostub/autostub/internal/refactor/typecheck"
)

// Params returns a method's parameter list as a func literal writes it, and the names in it. The
// names are those of the mock where they are free: none hides a name that the code in scope has.
func (f *File) Params(m *Mock, signature *types.Signature, scope ast.Node) (list string, names []string) {
	var params []string
	for i := range signature.Params().Len() {
		name := signature.Params().At(i).Name()
		if name == "" || name == "_" || strings.HasPrefix(name, "arg") {
			name = fmt.Sprint("p", i)
		}
		for typecheck.ContainsWord(f.Text(scope), name) || slices.Contains(names, name) {
			name += "_"
		}
		names = append(names, name)
		params = append(params, name+" "+f.ParamText(m, signature, i, scope))
	}
	return strings.Join(params, ", "), names
}

// ParamText spells the type of a parameter, with the dots of a variadic one.
func (f *File) ParamText(m *Mock, signature *types.Signature, i int, at ast.Node) string {
	text := f.Type(m, ParamType(signature, i), at.Pos())
	if signature.Variadic() && i == signature.Params().Len()-1 {
		return "..." + text
	}
	return text
}

// Results returns a method's result list as a func literal writes it, with the space before it.
func (f *File) Results(m *Mock, signature *types.Signature, at ast.Node) string {
	var results []string
	for result := range signature.Results().Variables() {
		results = append(results, f.Type(m, result.Type(), at.Pos()))
	}
	switch len(results) {
	case 0:
		return ""
	case 1:
		return " " + results[0]
	}
	return " (" + strings.Join(results, ", ") + ")"
}

// ParamTypes returns a method's parameter list without names.
func (f *File) ParamTypes(m *Mock, signature *types.Signature, at ast.Node) string {
	params := make([]string, signature.Params().Len())
	for i := range params {
		params[i] = f.ParamText(m, signature, i, at)
	}
	return strings.Join(params, ", ")
}

// Panicking returns the answer for a rule that the old mock refused. A test that passes never gets to it.
func (f *File) Panicking(m *Mock, signature *types.Signature, at ast.Node, why string) string {
	return fmt.Sprintf("Do(func(%s)%s { panic(%q) })", f.ParamTypes(m, signature, at), f.Results(m, signature, at), why)
}

// Answer returns a func that was called by reflection, as one of the method's very signature, for
// Do. It blocks m if the two cannot be made to fit.
func (f *File) Answer(m *Mock, fn ast.Expr, method *types.Signature) string {
	return f.fit(m, fn, method, true)
}

// Effect is [File.Answer] for Run: the func's results, if it has any, are dropped.
func (f *File) Effect(m *Mock, fn ast.Expr, method *types.Signature) string {
	return f.fit(m, fn, method, false)
}

func (f *File) fit(m *Mock, fn ast.Expr, method *types.Signature, keepsResults bool) string {
	given, ok := f.Pkg.TypeOf(fn).Underlying().(*types.Signature)
	if !ok {
		f.Block(m, fn, "the type of this func is not known until the test runs")
		return ""
	}
	wantedResults := method.Results()
	if !keepsResults {
		wantedResults = nil
	}
	paramsFit := types.Identical(given.Params(), method.Params()) && given.Variadic() == method.Variadic()
	resultsFit := types.Identical(given.Results(), wantedResults)
	if paramsFit && resultsFit {
		return f.Text(fn)
	}
	if keepsResults && !areAssignable(given.Results(), wantedResults) {
		f.Block(m, fn, "this func does not have the results of the method")
		return ""
	}

	literal, isLiteral := fn.(*ast.FuncLit)
	if !isLiteral {
		return f.wrap(m, fn, given, method, keepsResults)
	}
	canFitParams := paramsFit || f.canRetype(given, method)
	canFitResults := resultsFit || !keepsResults && f.canDropResults(literal)
	if !canFitParams || !canFitResults {
		return f.wrap(m, fn, given, method, keepsResults)
	}
	if !paramsFit {
		f.retypeParams(m, literal, method)
	}
	if !resultsFit {
		f.dropResults(literal)
	}
	return f.Text(fn)
}

func areAssignable(given, wanted *types.Tuple) bool {
	if given.Len() != wanted.Len() {
		return false
	}
	for i := range given.Len() {
		if !types.AssignableTo(given.At(i).Type(), wanted.At(i).Type()) {
			return false
		}
	}
	return true
}

// FixedParams returns the number of parameters before a variadic one.
func FixedParams(signature *types.Signature) int {
	if signature.Variadic() {
		return signature.Params().Len() - 1
	}
	return signature.Params().Len()
}

// takesOneByOne reports whether a func has a parameter for each of a method's variadic arguments.
func takesOneByOne(given, method *types.Signature) bool {
	return method.Variadic() && !given.Variadic() && given.Params().Len() >= FixedParams(method)
}

// countCheck returns the statement that panics, as the call by reflection did, unless there are as
// many variadic arguments as a func takes.
func countCheck(variadic string, given, method *types.Signature) string {
	count := given.Params().Len() - FixedParams(method)
	return fmt.Sprintf("if len(%s) != %d {\npanic(\"wrong number of variadic arguments\")\n}", variadic, count)
}

// canRetype reports whether a literal's parameters can get the method's types.
func (f *File) canRetype(given, method *types.Signature) bool {
	hasSameForm := given.Params().Len() == method.Params().Len() && given.Variadic() == method.Variadic()
	if !hasSameForm && !takesOneByOne(given, method) {
		return f.ignoresAll(given)
	}
	for i := range given.Params().Len() {
		from, to := ParamType(method, i), ParamType(given, i)
		isSlice := given.Variadic() && i == FixedParams(given)
		if isSlice && !types.Identical(from, to) {
			return types.AssignableTo(from, to) && !f.isRead(given.Params().At(i))
		}
		if !types.AssignableTo(from, to) && !types.IsInterface(from) {
			return false
		}
	}
	return true
}

// ignoresAll reports whether a literal is a func(...any) that reads no argument.
func (f *File) ignoresAll(given *types.Signature) bool {
	return given.Params().Len() == 1 && given.Variadic() && !f.isRead(given.Params().At(0))
}

func (f *File) isRead(param *types.Var) bool {
	return param.Name() != "" && len(f.Package.Mentions(param)) > 1
}

// retypeParams gives a literal the method's parameters. Where the body relies on another type, its
// first lines declare the old name with that: func(user *User) becomes, for an any,
//
//	func(userArg any) {
//		user := userArg.(*User)
func (f *File) retypeParams(m *Mock, literal *ast.FuncLit, method *types.Signature) {
	given := f.Pkg.TypeOf(literal).(*types.Signature)
	isUnedited := f.Text(literal.Body) == f.Original(literal.Body.Pos(), literal.Body.End())
	names := make([]string, method.Params().Len())
	var prologue []string
	for i := range FixedParams(method) {
		if f.ignoresAll(given) {
			break
		}
		param, wanted := given.Params().At(i), method.Params().At(i).Type()
		names[i] = param.Name()
		isWider := types.AssignableTo(wanted, param.Type())
		switch {
		case types.Identical(wanted, param.Type()) || isWider && !f.isRead(param):
		case isWider && isUnedited && f.dropAssertions(param, wanted):
		default:
			base := fmt.Sprint("p", i)
			if f.isRead(param) {
				base = param.Name() + "Arg"
			}
			names[i] = f.FreeName(base, literal.Pos(), literal)
			prologue = append(prologue, f.redeclare(m, param, names[i], wanted, literal)...)
		}
	}
	switch last := len(names) - 1; {
	case takesOneByOne(given, method):
		names[last] = f.FreeName("rest", literal.Pos(), literal)
		prologue = append(prologue, countCheck(names[last], given, method))
		for i := last; i < given.Params().Len(); i++ {
			element := fmt.Sprintf("%s[%d]", names[last], i-last)
			prologue = append(prologue, f.redeclare(m, given.Params().At(i), element, ParamType(method, i), literal)...)
		}
	case method.Variadic() && !f.ignoresAll(given):
		names[last] = given.Params().At(last).Name()
	}

	params := make([]string, len(names))
	for i, name := range names {
		params[i] = f.ParamText(m, method, i, literal)
		if slices.Max(names) != "" {
			params[i] = cmp.Or(name, "_") + " " + params[i]
		}
	}
	f.ReplaceNode(literal.Type.Params, "("+strings.Join(params, ", ")+")")
	if len(prologue) > 0 {
		indent := "\n" + f.IndentAt(literal.Pos()) + "\t"
		text := "{" + indent + strings.Join(prologue, indent)
		if rest, _, _ := strings.Cut(f.Original(literal.Body.Lbrace+1, literal.End()), "\n"); strings.TrimSpace(rest) != "" {
			text += indent
		}
		f.Replace(literal.Body.Lbrace, literal.Body.Lbrace+1, text)
	}
}

// redeclare returns the statement that gives a parameter its old type, if one is needed. A narrower
// type is a check even if nothing reads the parameter, since the call panicked on any other.
func (f *File) redeclare(m *Mock, param *types.Var, value string, valueType types.Type, at ast.Node) []string {
	isWider := types.AssignableTo(valueType, param.Type())
	switch {
	case isWider && !f.isRead(param):
		return nil
	case types.Identical(valueType, param.Type()):
		return []string{param.Name() + " := " + value}
	}
	old := f.Type(m, param.Type(), at.Pos())
	switch {
	case isWider:
		return []string{fmt.Sprintf("var %s %s = %s", param.Name(), old, value)}
	case !f.isRead(param):
		return []string{fmt.Sprintf("_ = %s.(%s)", value, old)}
	}
	return []string{fmt.Sprintf("%s := %s.(%s)", param.Name(), value, old)}
}

// dropAssertions turns x.(T) into x, if those are all the reads of a parameter that gets type T.
func (f *File) dropAssertions(param *types.Var, wanted types.Type) bool {
	var assertions []*ast.TypeAssertExpr
	for _, read := range f.Package.Mentions(param)[1:] {
		assertion, ok := read.At.Parent().Node().(*ast.TypeAssertExpr)
		// In "v, ok := x.(T)" the type is that of both results.
		if !ok || assertion.Type == nil || !types.Identical(f.Pkg.TypeOf(assertion), wanted) {
			return false
		}
		assertions = append(assertions, assertion)
	}
	for _, assertion := range assertions {
		f.ReplaceNode(assertion, param.Name())
	}
	return true
}

// wrap returns a func of the method's parameters that calls fn.
func (f *File) wrap(m *Mock, fn ast.Expr, given, method *types.Signature, keepsResults bool) string {
	list, args := f.Params(m, method, fn)
	check := ""
	takesAny := given.Variadic() && given.Params().Len() <= method.Params().Len()
	switch {
	case takesOneByOne(given, method):
		variadic := args[len(args)-1]
		check = "\n" + countCheck(variadic, given, method) + "\n"
		args = args[:len(args)-1]
		for i := range given.Params().Len() - len(args) {
			args = append(args, fmt.Sprintf("%s[%d]", variadic, i))
		}
	case given.Params().Len() != method.Params().Len() && !takesAny:
		f.Block(m, fn, "this func does not have the parameters of the method")
		return ""
	}
	for i := range args {
		from, to := ParamType(method, i), ParamType(given, i)
		isSlice := method.Variadic() && given.Variadic() && i == len(args)-1
		switch {
		case isSlice && given.Params().Len() == len(args) && types.Identical(from, to):
			args[i] += "..."
		case isSlice:
			f.Block(m, fn, "this func takes the variadic arguments in another form than the method")
		case types.AssignableTo(from, to):
		case types.IsInterface(from):
			args[i] += ".(" + f.Type(m, to, fn.Pos()) + ")"
		default:
			f.Block(m, fn, "parameter %d of this func cannot take the method's argument", i+1)
		}
	}
	call := Operand(fn, f.Text(fn)) + "(" + strings.Join(args, ", ") + ")"
	if keepsResults && method.Results().Len() > 0 {
		return "func(" + list + ")" + f.Results(m, method, fn) + " { " + check + "return " + call + " }"
	}
	return "func(" + list + ") { " + check + call + " }"
}
