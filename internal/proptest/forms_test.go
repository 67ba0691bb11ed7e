package proptest

import (
	"slices"
	"strings"
)

// testForms are the ways to write a test of one call. Each passes for the right call, and fails if
// the watched argument is wrong. [subject.test] fills in the words that start with "$".
var testForms = map[string]string{
	"With":     "$hook.With($args)$return.Expect(stub.Once)\n$call",
	"Match":    "$hook.Match($wants)$return.Once()\n$call",
	"When":     "$hook.When(func$params bool {\nreturn same($watched, $value)\n})$return.Times(1)\n$call",
	"Do":       "$hook.Do(func$params$results {\nis.That(t, $watched, $value)\nreturn $values\n})\n$call",
	"Run":      "$hook.Run(func$params {\nis.That(t, $watched, $value)\n})$return.Once()\n$call",
	"Args":     "$hook$return.Expect(stub.Once)\n$call\n$variables := $hook.Args(0)\nis.That(t, $watched, $value)",
	"Never":    "$hook$return.Expect(stub.Once)\n$call\n$hook.With($wrongArgs).Called(stub.Never)",
	"Variable": "hook := $hook\nrule := hook.With($args)\nrule$return.Expect(stub.Once)\n$call",
	"Sequence": "stub.Sequence($hook.With($args)$return.Once())\n$call",
	"Lines":    "$hook.\nWith(\n$args, // the arguments\n)$return.\nExpect(stub.Once)\n$call",
	"Helper":   "expect$name($helperArgs).Expect(stub.Once)\n$call\n}\n\nfunc expect$name($helperParams) $hookType {\nreturn $hook.With($args)$return",
	"Override": "is.That(t, use$name(own$name{s, t}), true)\n}\n\ntype own$name struct {\n*$stubType\nt *testing.T\n}\n\n" +
		"func (o own$name) $method$params$results {\nis.That(o.t, $watched, $value)\nreturn $values",
}

// takes reports whether a form of test can be written for a subject.
func (s *subject) takes(form string) bool {
	hasMethod := s.kind != plainFunc && s.kind != funcType
	return s.watched != 0 && (form != "Override" || hasMethod)
}

// test spells a test file for the subject as it is now.
func (s *subject) test(form string) string {
	stubType := s.name + "Stub"
	if s.kind == genericMethod {
		stubType += "[int]"
	}
	setUp := "s := stub.New(t, &" + stubType + "{})\n"
	hook, target := "s.On"+s.method+"()", "s"
	helperParams, helperArgs := "s *"+stubType, "s"
	switch s.kind {
	case plainFunc:
		setUp, hook, target = "", "On"+stubType+"(t)", stubType
		helperParams, helperArgs = "t *testing.T", "t"
	case funcType:
		hook, target = "s.OnCall()", "s.Call"
	}
	isWatched := func(sl slot) bool { return sl.value == s.watched }
	watched := s.params[slices.IndexFunc(s.params, isWatched)]
	values := joinSlots(s.results, s.resultValue)
	answer := ".Return(" + values + ")"
	if len(s.results) == 0 {
		answer = ""
	}
	variables := joinSlots(s.params, func(sl slot) string {
		if isWatched(sl) {
			return sl.name
		}
		return "_"
	})
	wants := s.arguments(0)
	if s.variadic {
		variables += ", _"
		wants += ", is.Any"
	}
	anyContext := strings.NewReplacer("context.Background()", "is.AnyContext")
	words := strings.NewReplacer(
		"$hookType", s.hookType(), "$hook", hook, "$name", s.name, "$method", s.method, "$stubType", stubType,
		"$helperParams", helperParams, "$helperArgs", helperArgs,
		"$args", anyContext.Replace(s.arguments(0)), "$wrongArgs", anyContext.Replace(s.arguments(wrongOffset)),
		"$wants", anyContext.Replace(wants), "$params", s.paramList(isWatched), "$results", s.resultList(),
		"$return", answer, "$values", values, "$variables", variables,
		"$watched", watched.name, "$value", s.valueOf(watched, 0),
		"$call", "is.That(t, use"+s.name+"("+target+"), true)",
	)
	return withImports("func Test" + s.name + form + "(t *testing.T) {\n" + setUp + words.Replace(testForms[form]) + "\n}\n")
}

func (s *subject) resultValue(result slot) string {
	if result.typ == "error" {
		return "nil"
	}
	return s.valueOf(result, 0)
}

func (s *subject) hookType() string {
	types := joinSlots(s.params, s.typeOf)
	arity := string(rune('0' + len(s.params)))
	if s.variadic {
		types += ", int"
		arity = string(rune('1'+len(s.params))) + "V"
	}
	if len(s.results) > 0 {
		types += ", " + joinSlots(s.results, s.typeOf)
	}
	return "stub.Hook" + arity + "x" + string(rune('0'+len(s.results))) + "[" + types + "]"
}
