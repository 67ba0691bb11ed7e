package parse

import (
	"go/ast"
	"slices"
	"strings"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/workspace/goast"
	"github.com/autostub/autostub/internal/workspace/gofile"
	"github.com/autostub/autostub/internal/workspace/platform"
)

// A sync must give go vet nothing new to report. This file foresees two of its checks: copylocks
// and stdmethods.

// holdsLock reports whether go vet objects to copies of a type.
func (r *resolver) holdsLock(t typed, depth int) bool {
	t = t.substituted()
	if t.expr == nil || depth > gofile.MaxNesting {
		return false
	}
	switch e := t.expr.(type) {
	case *ast.ArrayType:
		return e.Len != nil && r.holdsLock(t.with(e.Elt), depth+1)
	case *ast.StructType:
		return slices.ContainsFunc(e.Fields.List, func(field *ast.Field) bool { return r.holdsLock(t.with(field.Type), depth+1) })
	}
	found, _ := r.lookup(t, []platform.Condition{t.in.file.Condition})
	return slices.ContainsFunc(found.variants, func(d *decl) bool { return r.namedHoldsLock(d, found.args, t.in, depth) })
}

func (r *resolver) namedHoldsLock(d *decl, args []typed, outer *scope, depth int) bool {
	if holds, known := r.locks[d]; known {
		return holds
	}
	r.locks[d] = false // ends a cycle
	definition := typed{expr: d.spec.Type, in: bind(d.file, goast.FieldNames(d.spec.TypeParams), args, outer)}
	holds := isLock(d) || r.holdsLock(definition, depth+1)
	if len(args) > 0 {
		delete(r.locks, d) // other type arguments may give another answer
	} else {
		r.locks[d] = holds
	}
	return holds
}

// isLock reports whether a pointer to a struct is a sync.Locker, while the struct itself is not.
func isLock(d *decl) bool {
	if _, isStruct := d.spec.Type.(*ast.StructType); !isStruct {
		return false
	}
	count, needsPointer := 0, false
	for _, method := range d.file.folder.methodsOf(d.Name) {
		isNiladic := method.function.Params.NumFields()+method.function.Results.NumFields() == 0
		if isNiladic && (method.Name == "Lock" || method.Name == "Unlock") {
			count++
			needsPointer = needsPointer || method.byPointer
		}
	}
	return count >= 2 && needsPointer
}

// makesLock reports whether a var holds a lock that a function made.
func (r *resolver) makesLock(d *decl) bool {
	if d.maker == nil {
		return false
	}
	base, _ := goast.Instance(d.maker)
	if selector, ok := base.(*ast.SelectorExpr); ok && !r.isPackageToSearch(d.file, goast.IdentName(selector.X)) {
		return false
	}
	found, _ := r.locate(d.file, base)
	return found.folder != nil && slices.ContainsFunc(found.folder.funcsNamed(found.name), r.returnsLock)
}

// isPackageToSearch reports whether a qualifier is a package, and not a variable. The standard
// library returns no lock by value, so it need not be read.
func (r *resolver) isPackageToSearch(f *file, qualifier string) bool {
	if qualifier == "" || r.own.declared[qualifier] {
		return false
	}
	via := r.importNamed(f, qualifier)
	return via != nil && !r.isStandard(via.Path)
}

func (r *resolver) returnsLock(fn *decl) bool {
	results := fn.function.Results
	if results.NumFields() != 1 {
		return false
	}
	in := bind(fn.file, goast.FieldNames(fn.function.TypeParams), nil, nil)
	return r.holdsLock(typed{expr: results.List[0].Type, in: in}, 0)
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

// breaksConvention reports whether go vet objects to a method of this name and signature. isError
// says whether its type has an Error method.
func breaksConvention(name string, signature *model.Signature, isError bool) bool {
	want, isConventional := conventions[name]
	if !isConventional {
		return isError && breaksErrorConvention(name, signature)
	}
	if name == "WriteTo" && len(signature.Params) > 1 {
		return false // as in net.PacketConn
	}
	if want.when != "" {
		firstType, _, _ := strings.Cut(want.params, " ")
		if !startsWithType(signature.Params, want.when, firstType) {
			return false
		}
	}
	return typeList(signature.Params) != want.params || typeList(signature.Results) != want.results
}

// breaksErrorConvention checks the methods that package errors looks for.
func breaksErrorConvention(name string, signature *model.Signature) bool {
	var accepted []string
	switch name {
	case "Is":
		accepted = []string{"(error) bool"}
	case "As":
		accepted = []string{"(any) bool", "(interface{}) bool"}
	case "Unwrap":
		accepted = []string{"() error", "() []error"}
	default:
		return false
	}
	return !slices.Contains(accepted, "("+typeList(signature.Params)+") "+typeList(signature.Results))
}

func startsWithType(params []model.Param, importPath, name string) bool {
	if len(params) == 0 || params[0].Type.Text != name {
		return false
	}
	if qualifiers := params[0].Type.Qualifiers; len(qualifiers) > 0 {
		return qualifiers[0].Import.Path == importPath
	}
	return importPath == "builtin"
}

func typeList(params []model.Param) string {
	texts := make([]string, len(params))
	for i, param := range params {
		texts[i] = param.Type.Text
	}
	return strings.Join(texts, " ")
}
