package fakes

// This file writes funcs into the tests, for the records that a stub has in another form. Each goes
// to the end of the first file that needs it.

import (
	"fmt"
	"go/ast"
	"go/types"
	"slices"
	"strconv"
	"strings"

	"github.com/autostub/autostub/internal/migrate/core"
	"github.com/autostub/autostub/internal/refactor/typecheck"
	"github.com/autostub/autostub/internal/workspace/goast"
)

// helperKey tells a helper from others, and says which files can share it.
type helperKey struct {
	pkg, condition string
	about          string
}

// helper returns the name of a helper, and has declare write it if it is new.
func (c *converter) helper(f *core.File, about, base string, declare func(name string) string) string {
	key := helperKey{f.Syntax().Name.Name, fmt.Sprint(f.Head().Condition), about}
	if c.helpers[key] != "" {
		return c.helpers[key]
	}
	name := base
	for n := 2; c.isTaken(f, name) || c.isTaken(f, itemName(name)); n++ {
		name = base + strconv.Itoa(n)
	}
	c.helpers[key] = name
	c.newDecls[f] = append(c.newDecls[f], declare(name))
	return name
}

// itemName returns the name for an element of the list that a helper returns.
func itemName(helper string) string {
	if before, after, found := strings.Cut(helper, "Calls"); found {
		return before + "Call" + after
	}
	return helper
}

func (c *converter) isTaken(f *core.File, name string) bool {
	for key, other := range c.helpers {
		if other == name && key.pkg == f.Syntax().Name.Name {
			return true
		}
	}
	isInTests := slices.ContainsFunc(c.Files, func(f *core.File) bool {
		return typecheck.ContainsWord(f.File.File.Text(), name)
	})
	return isInTests || f.Pkg.Scope().Lookup(name) != nil
}

func (c *converter) addHelpers(f *core.File) {
	if len(c.newDecls[f]) == 0 {
		return
	}
	decls := f.Syntax().Decls
	end := f.EndOfStatement(decls[len(decls)-1])
	f.Replace(end, end, "\n\n"+strings.Join(c.newDecls[f], "\n\n"))
}

// methodHelper is [converter.helper] for one about a site's method, such as storeGetCalls.
func (c *converter) methodHelper(s *site, suffix string, declare func(name, stubType string) string) string {
	f := s.file
	topLevel := f.Syntax().Name.Pos()
	subject := strings.TrimSuffix(unqualified(f.StubName(s.mock, topLevel)), "Stub")
	about := typecheck.Pointee(s.mockType).String() + "." + s.Method + suffix
	return c.helper(f, about, goast.Unexported(subject)+goast.Exported(s.Method)+suffix, func(name string) string {
		return declare(name, f.StubType(s.mockType, topLevel))
	})
}

// listHelper returns a func that returns what moq's list of calls held.
func (c *converter) listHelper(s *site) string {
	f := s.file
	return c.methodHelper(s, "Calls", func(name, stubType string) string {
		record := f.Pkg.TypeOf(s.call()).Underlying().(*types.Slice).Elem().Underlying().(*types.Struct)
		var fields, targets []string
		for field := range record.Fields() {
			fields = append(fields, "\t"+field.Name()+" "+f.Type(s.mock, field.Type(), f.Syntax().Name.Pos())+"\n")
			targets = append(targets, "call."+field.Name())
		}
		return fmt.Sprintf(listTemplate, name, itemName(name), strings.Join(fields, ""), s.Method, stubType,
			s.hookOf("s"), s.readArgs(targets, "\n\t\t"))
	})
}

const listTemplate = `type %[2]s = struct {
%[3]s}

// %[1]s returns the arguments of each call of %[4]s.
func %[1]s(s *%[5]s) []%[2]s {
	var calls []%[2]s
	for i, n := 0, %[6]s.Count(); i < n; i++ {
		var call %[2]s%[7]s
		calls = append(calls, call)
	}
	return calls
}`

// argsHelper returns a func that returns the typed arguments of a call of a wide method.
func (c *converter) argsHelper(s *site) string {
	return c.methodHelper(s, "Args", func(name, stubType string) string {
		var results, targets []string
		for i := range s.signature().Params().Len() {
			targets = append(targets, fmt.Sprint("arg", i+1))
			results = append(results, targets[i]+" "+s.paramType(i))
		}
		return fmt.Sprintf(argsTemplate, name, s.Method, stubType, strings.Join(results, ", "),
			s.readArgs(targets, "\n\t"), strings.Join(targets, ", "))
	})
}

const argsTemplate = `// %[1]s returns the arguments of call i of %[2]s.
func %[1]s(s *%[3]s, i int) (%[4]s) {%[5]s
	return %[6]s
}`

func (s *site) paramType(i int) string {
	return s.file.Type(s.mock, s.signature().Params().At(i).Type(), s.file.Syntax().Name.Pos())
}

// readArgs returns the statements that store the arguments of call i of stub s, each after a newline.
func (s *site) readArgs(targets []string, newline string) string {
	args := s.hookOf("s") + ".Args(i)"
	switch {
	case len(targets) == 0:
		return ""
	case !core.IsWide(s.signature()):
		return newline + strings.Join(targets, ", ") + " = " + args
	}
	text := newline + "args := " + args
	for i, target := range targets {
		// The second result keeps a nil interface from panicking.
		text += fmt.Sprintf("%s%s, _ = args[%d].(%s)", newline, target, i, s.paramType(i))
	}
	return text
}

func (c *converter) rewriteInvocations(s *site, call *ast.CallExpr) {
	if s.mock.IsFunc {
		s.block("Invocations names the func type, and its stub names the method Call")
		return
	}
	f := s.file
	name := c.helper(f, "Invocations", "invocationsOf", func(name string) string {
		return fmt.Sprintf(invocationsTemplate, name, f.Stub("Calls", f.Syntax().Name.Pos()))
	})
	f.ReplaceNode(call, name+"("+s.pointer()+")")
}

const invocationsTemplate = `// %[1]s returns the arguments of each call of a stub, by the name of the method.
func %[1]s(s any) map[string][][]any {
	byMethod := map[string][][]any{}
	for _, call := range %[2]s(s) {
		byMethod[call.Method] = append(byMethod[call.Method], append([]any{}, call.Args...))
	}
	return byMethod
}`
