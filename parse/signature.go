package parse

import (
	"go/ast"
	"slices"
	"strings"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/workspace/goast"
	"github.com/autostub/autostub/internal/workspace/platform"
)

type spelledSignature struct {
	*model.Signature
	problem  string
	portable bool
}

// signature spells a function type for a stub with the given type parameters.
func (r *resolver) signature(t typed, hidden []string) spelledSignature {
	function := t.expr.(*ast.FuncType)
	s := r.speller(hidden)
	signature := &model.Signature{Params: s.params(t, function.Params), Results: s.params(t, function.Results)}
	goast.EachField(function.Params, func(_ string, field *ast.Field) {
		_, signature.Variadic = field.Type.(*ast.Ellipsis)
		if r.holdsLock(t.with(field.Type), 0) {
			s.fail("it takes a lock by value")
		}
	})
	return spelledSignature{signature, s.problem, s.portable}
}

// methodSignature spells each method once, however many types it is promoted to.
func (r *resolver) methodSignature(c candidate, hidden []string) spelledSignature {
	if c.method == nil || len(c.typ.in.params)+len(hidden) > 0 || c.method.file.folder != r.own {
		return r.signature(c.typ, hidden)
	}
	if _, known := r.signatures[c.method]; !known {
		r.signatures[c.method] = r.signature(c.typ, nil)
	}
	return r.signatures[c.method]
}

func (s *speller) params(t typed, list *ast.FieldList) []model.Param {
	if list.NumFields() == 0 {
		return nil
	}
	params := make([]model.Param, 0, list.NumFields())
	var last *ast.Field
	var spelled *model.Type
	goast.EachField(list, func(name string, field *ast.Field) {
		if field != last {
			expr := field.Type
			if variadic, ok := expr.(*ast.Ellipsis); ok {
				expr = variadic.Elt
			}
			last, spelled = field, s.spell(t.with(expr))
		}
		params = append(params, model.Param{Name: name, Type: spelled})
	})
	return params
}

// holdsLock reports whether go vet objects to copies of a type.
func (r *resolver) holdsLock(t typed, depth int) bool {
	if t = t.substituted(); t.expr == nil || depth > maxNesting {
		return false
	}
	switch e := t.expr.(type) {
	case *ast.ArrayType:
		return e.Len != nil && r.holdsLock(t.with(e.Elt), depth+1)
	case *ast.StructType:
		return slices.ContainsFunc(e.Fields.List, func(field *ast.Field) bool { return r.holdsLock(t.with(field.Type), depth+1) })
	}
	found, _ := r.lookup(t, []platform.Condition{t.in.file.Condition})
	return slices.ContainsFunc(found.variants, func(d *decl) bool {
		holds, known := r.locks[d]
		if !known {
			r.locks[d] = false // ends a cycle
			inner := typed{expr: d.spec.Type, in: bind(d.file, goast.FieldNames(d.spec.TypeParams), found.args, t.in)}
			holds = isLock(d) || r.holdsLock(inner, depth+1)
			if r.locks[d] = holds; len(found.args) > 0 {
				delete(r.locks, d)
			}
		}
		return holds
	})
}

func isLock(d *decl) bool {
	if _, isStruct := d.spec.Type.(*ast.StructType); !isStruct {
		return false
	}
	var has, byPointer int
	for _, method := range d.file.folder.methodsOf(d.Name) {
		if (method.Name == "Lock" || method.Name == "Unlock") && method.function.Params.NumFields()+method.function.Results.NumFields() == 0 {
			if has++; method.byPointer {
				byPointer++
			}
		}
	}
	return has >= 2 && byPointer > 0
}

// makesLock reports whether a var holds a lock that a function made.
func (r *resolver) makesLock(d *decl) bool {
	if d.maker == nil {
		return false
	}
	base, _ := goast.Instance(d.maker)
	if selector, ok := base.(*ast.SelectorExpr); ok {
		// The qualifier may be a variable; and the standard library returns no lock by value.
		qualifier := goast.IdentName(selector.X)
		if qualifier == "" || r.own.declared[qualifier] {
			return false
		}
		if via := r.importNamed(d.file, qualifier); via == nil || r.locator.IsStandard(r.locator.Near(r.own.module, via.Path)) {
			return false
		}
	}
	found, dep, _ := r.folderOf(typed{expr: base, in: &scope{file: d.file}})
	return dep != nil && slices.ContainsFunc(dep.funcsNamed(found.name), func(maker *decl) bool {
		results := maker.function.Results
		return results.NumFields() == 1 &&
			r.holdsLock(typed{expr: results.List[0].Type, in: bind(maker.file, goast.FieldNames(maker.function.TypeParams), nil, nil)}, 0)
	})
}

// conventions holds the signatures that go vet expects of methods with these names. Where a
// package is given, it expects that only if the first parameter has the type, from that package.
var conventions = map[string]struct{ params, results, when string }{
	"Format":        {"State rune", "", "fmt"},
	"GobDecode":     {"[]byte", "error", ""},
	"GobEncode":     {"", "[]byte error", ""},
	"MarshalJSON":   {"", "[]byte error", ""},
	"MarshalXML":    {"*Encoder StartElement", "error", ""},
	"ReadByte":      {"", "byte error", ""},
	"ReadFrom":      {"Reader", "int64 error", "io"},
	"ReadRune":      {"", "rune int error", ""},
	"Scan":          {"ScanState rune", "error", "fmt"},
	"Seek":          {"int64 int", "int64 error", "builtin"},
	"UnmarshalJSON": {"[]byte", "error", ""},
	"UnmarshalXML":  {"*Decoder StartElement", "error", ""},
	"UnreadByte":    {"", "error", ""},
	"UnreadRune":    {"", "error", ""},
	"WriteByte":     {"byte", "error", ""},
	"WriteTo":       {"Writer", "int64 error", "io"},
}

// breaksConvention reports whether go vet objects to a method of this name and signature.
func breaksConvention(name string, signature *model.Signature, ofError bool) bool {
	want, conventional := conventions[name]
	if !conventional && (!ofError || name != "Is" && name != "As" && name != "Unwrap") {
		return false
	}
	params, results := typeList(signature.Params), typeList(signature.Results)
	switch {
	case name == "Is":
		return params != "error" || results != "bool"
	case name == "As":
		return params != "any" && params != "interface{}" || results != "bool"
	case name == "Unwrap":
		return params != "" || results != "error" && results != "[]error"
	case name == "WriteTo" && len(signature.Params) > 1:
		return false
	case want.when != "":
		first, _, _ := strings.Cut(want.params, " ")
		if len(signature.Params) == 0 || signature.Params[0].Type.Text != first || packageOf(signature.Params[0].Type) != want.when {
			return false
		}
	}
	return params != want.params || results != want.results
}

func typeList(params []model.Param) string {
	texts := make([]string, len(params))
	for i, param := range params {
		texts[i] = param.Type.Text
	}
	return strings.Join(texts, " ")
}

func packageOf(t *model.Type) string {
	if len(t.Qualifiers) == 0 {
		return "builtin"
	}
	return t.Qualifiers[0].Import.Path
}
