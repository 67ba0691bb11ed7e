package proptest

import (
	"fmt"
	"slices"
	"strings"
)

// subjectKind is the kind of declaration whose signature changes.
type subjectKind int

const (
	interfaceMethod subjectKind = iota
	genericMethod
	promotedMethod
	concreteMethod
	plainFunc
	funcType
	subjectKinds
)

// subject is a declaration, and a caller of it that tests are written for.
type subject struct {
	kind            subjectKind
	name            string // of the type or func
	method          string
	item            string // the name of a struct that its signature may use
	params, results []slot
	variadic        bool     // it has a last parameter "more ...int", which is not among params
	watched         int      // the value that the caller gets wrong on request, or 0 if its parameter has gone
	markers         []string // the marker lines of its source file, in order
	serial          int
}

// slot is a parameter or a result. Its value stays with it through every change.
type slot struct {
	name, typ string
	value     int
}

const (
	contextType = "context.Context"
	addedType   = "[]float64"
	wrongOffset = 50 // makes a wrong value of a right one
)

var slotTypes = []string{"string", "string", "int", "Item", "*Item", "[]byte"}

func (s *subject) newSlot(typ string) slot {
	s.serial++
	return slot{name: fmt.Sprint("p", s.serial), typ: typ, value: s.serial}
}

func (s *subject) typeOf(sl slot) string { return strings.ReplaceAll(sl.typ, "Item", s.item) }

// valueOf spells a slot's value, with an offset added to it.
func (s *subject) valueOf(sl slot, offset int) string {
	n := sl.value + offset
	switch sl.typ {
	case contextType:
		return "context.Background()"
	case "error":
		return "error(nil)"
	case "string":
		return fmt.Sprintf(`"v%d"`, n)
	case "[]byte", addedType:
		return fmt.Sprintf("%s{%d}", sl.typ, n)
	case "Item", "*Item":
		return fmt.Sprintf("%s{N: %d}", strings.Replace(s.typeOf(sl), "*", "&", 1), n)
	case "int64":
		return fmt.Sprintf("int64(%d)", n)
	}
	return fmt.Sprint(n)
}

func joinSlots(slots []slot, spell func(slot) string) string {
	var parts []string
	for _, sl := range slots {
		parts = append(parts, spell(sl))
	}
	return strings.Join(parts, ", ")
}

// paramList spells the parameters. Those that named turns down are blank.
func (s *subject) paramList(named func(slot) bool) string {
	list := joinSlots(s.params, func(sl slot) string {
		if !named(sl) {
			return "_ " + s.typeOf(sl)
		}
		return sl.name + " " + s.typeOf(sl)
	})
	if s.variadic {
		list += ", more ...int"
	}
	return "(" + list + ")"
}

func (s *subject) resultList() string {
	if len(s.results) == 0 {
		return ""
	}
	return " (" + joinSlots(s.results, s.typeOf) + ")"
}

func (s *subject) signature() string {
	return s.paramList(func(slot) bool { return true }) + s.resultList()
}

// arguments spells a call's arguments, with an offset added to the watched one.
func (s *subject) arguments(offset int) string {
	return joinSlots(s.params, func(sl slot) string {
		if sl.value == s.watched {
			return s.valueOf(sl, offset)
		}
		return s.valueOf(sl, 0)
	})
}

// declaration spells the subject. "//marker" stands where a marker goes once there is one.
func (s *subject) declaration() string {
	method := "//marker\n" + s.method + s.signature() + "\n"
	switch s.kind {
	case genericMethod:
		return "//marker\ntype " + s.name + "[T any] interface {\n" + method + "}\n"
	case promotedMethod:
		return "//marker\ntype " + s.name + " interface {\n" + s.name + "Base\n}\n\n//marker\ntype " + s.name + "Base interface {\n" + method + "}\n"
	case concreteMethod:
		return "//marker\ntype " + s.name + " struct{}\n\n//marker\nfunc (*" + s.name + ") " + s.method + s.signature() + " {\npanic(0)\n}\n"
	case plainFunc:
		return "//marker\nfunc " + s.name + s.signature() + " {\npanic(0)\n}\n"
	case funcType:
		return "//marker\ntype " + s.name + " func" + s.signature() + "\n"
	}
	return "//marker\ntype " + s.name + " interface {\n" + method + "}\n"
}

// caller spells a func that calls the subject once, and reports whether it got the right results.
// It takes the stub's method by its type, so that it compiles only with the new signature.
func (s *subject) caller() string {
	parameter, callee := "target interface{ "+s.method+s.signature()+" }", "target."+s.method
	if s.kind == plainFunc || s.kind == funcType {
		parameter, callee = "target func"+s.signature(), "target"
	}
	names, checks := []string{}, []string{"true"}
	for i, result := range s.results {
		names = append(names, fmt.Sprint("r", i))
		if result.value == 0 {
			checks = append(checks, fmt.Sprintf("isZero(r%d)", i))
		} else {
			checks = append(checks, fmt.Sprintf("same(r%d, %s)", i, s.valueOf(result, 0)))
		}
	}
	assignment := ""
	if len(names) > 0 {
		assignment = strings.Join(names, ", ") + " := "
	}
	return fmt.Sprintf("func use%s(%s) bool {\nif wrong {\n%s(%s)\nreturn true\n}\n%s%s(%s)\nreturn %s\n}\n",
		s.name, parameter, callee, s.arguments(wrongOffset), assignment, callee, s.arguments(0), strings.Join(checks, " && "))
}

func (s *subject) source() string {
	text := "type " + s.item + " struct{ N int }\n\n" + s.declaration() + "\n" + s.caller()
	for _, marker := range s.markers {
		text = strings.Replace(text, "//marker", marker, 1)
	}
	return withImports(strings.ReplaceAll(text, "//marker\n", ""))
}

// withImports makes a file of some declarations.
func withImports(declarations string) string {
	var imports string
	for _, path := range []string{"context", "testing", modulePath + "/internal/stub", modulePath + "/internal/stub/is"} {
		name := path[strings.LastIndexByte(path, '/')+1:]
		if usesPackage(declarations, name) {
			imports += fmt.Sprintf("%q\n", path)
		}
	}
	if imports != "" {
		imports = "import (\n" + imports + ")\n\n"
	}
	return "package " + teamFolder + "\n\n" + imports + declarations
}

func usesPackage(text, name string) bool {
	return slices.ContainsFunc(strings.Split(" \n\t(*", ""), func(before string) bool {
		return strings.Contains(text, before+name+".")
	})
}

// signatureChange changes a subject, unless it does not apply.
type signatureChange struct {
	name string
	// exact says that every form of test must follow, if this is the only change.
	exact bool
	apply func(*checkout, *subject)
}

var signatureChanges = []signatureChange{
	{"add a context", true, addContext},
	{"add an error", true, addError},
	{"add a parameter", true, addParameter},
	{"reverse the parameters", true, func(_ *checkout, s *subject) { slices.Reverse(s.params) }},
	{"rename a parameter", true, func(c *checkout, s *subject) { s.params[c.below(len(s.params))].name += "x" }},
	{"rename the method", true, func(_ *checkout, s *subject) { s.method += "X" }},
	{"rename the struct", true, func(_ *checkout, s *subject) { s.item += "X" }},
	{"remove a parameter", false, removeParameter},
	{"remove a result", true, removeResult},
	{"retype a parameter", false, func(c *checkout, s *subject) { retype(c, s.params) }},
	{"retype a result", false, func(c *checkout, s *subject) { retype(c, s.results) }},
}

func hasType(slots []slot, typ string) bool {
	return slices.ContainsFunc(slots, func(sl slot) bool { return sl.typ == typ })
}

func addContext(_ *checkout, s *subject) {
	if !hasType(s.params, contextType) {
		s.params = slices.Insert(s.params, 0, s.newSlot(contextType))
	}
}

func addError(_ *checkout, s *subject) {
	if !hasType(s.results, "error") {
		s.results = append(s.results, slot{typ: "error"})
	}
}

// addParameter takes a type that is not even near another slot's. Else a parameter that goes while this
// one comes would be the same parameter under a new name.
func addParameter(c *checkout, s *subject) {
	if !hasType(s.params, addedType) {
		s.params = slices.Insert(s.params, c.below(len(s.params)+1), s.newSlot(addedType))
	}
}

func removeParameter(c *checkout, s *subject) {
	if len(s.params) < 2 {
		return
	}
	i := c.below(len(s.params))
	if s.params[i].value == s.watched {
		s.watched = 0
	}
	s.params = slices.Delete(s.params, i, i+1)
}

func removeResult(c *checkout, s *subject) {
	if len(s.results) > 0 {
		i := c.below(len(s.results))
		s.results = slices.Delete(s.results, i, i+1)
	}
}

var retypings = map[string]string{"Item": "*Item", "*Item": "Item", "int": "int64", "int64": "int", "[]byte": "string"}

func retype(c *checkout, slots []slot) {
	if len(slots) == 0 {
		return
	}
	chosen := &slots[c.below(len(slots))]
	if typ := retypings[chosen.typ]; typ != "" && !hasType(slots, typ) {
		chosen.typ = typ
	}
}
