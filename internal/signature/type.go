// Package signature compares the signatures of two versions of a func or method. It works on
// syntax alone, so it serves code that does not compile.
package signature

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"slices"
	"strconv"
	"strings"
)

// Name is a declared type: the import path of its package, and its name there.
type Name struct{ Package, Name string }

// Type is a type in a form that does not depend on how a file spells it.
type Type struct {
	// Text is the type as it was written, for messages. A variadic parameter's starts with "...".
	Text string

	shape string // the canonical spelling, with a hole for each declared type
	names []Name // what fills the holes, in order
}

// hole cannot occur in Go source.
const hole = "\x00"

// Scope says what the names in a type's text refer to.
type Scope struct {
	// TypeParams are compared by position, so that renaming one changes nothing.
	TypeParams []string
	// PackageOf returns the import path for a name with this qualifier, which is empty for a bare
	// name. It is not asked about predeclared names.
	PackageOf func(qualifier, name string) string
}

// Parse reads a type, or "...T". A text that is no type equals only the same text.
func Parse(text string, scope Scope) Type {
	element, variadic := strings.CutPrefix(text, "...")
	expr, err := parser.ParseExprFrom(token.NewFileSet(), "", element, parser.SkipObjectResolution)
	if err != nil {
		return Type{Text: text, shape: text}
	}
	if variadic {
		expr = &ast.Ellipsis{Elt: expr}
	}
	w := keyWriter{scope: scope}
	w.expr(expr)
	return Type{Text: text, shape: w.shape.String(), names: w.names}
}

// Equal reports whether two types are the same, however they are spelled. Packages go by import
// path, and the names of a func's parameters do not count.
func (t Type) Equal(other Type) bool {
	return t.shape == other.shape && slices.Equal(t.names, other.names)
}

// Names returns the declared types that the type mentions, in order.
func (t Type) Names() []Name { return t.names }

// Renamed returns the type with each declared type under the name that now returns for it.
func (t Type) Renamed(now func(Name) Name) Type {
	t.names = slices.Clone(t.names)
	for i, name := range t.names {
		t.names[i] = now(name)
	}
	return t
}

// IsVariadic reports whether the type is a variadic parameter's.
func (t Type) IsVariadic() bool { return strings.HasPrefix(t.shape, "...") }

// IsError reports whether the type is error.
func (t Type) IsError() bool { return t.shape == "error" }

// IsContext reports whether the type is context.Context.
func (t Type) IsContext() bool { return t.shape == hole && t.names[0] == Name{"context", "Context"} }

// IsNumber reports whether the type is a predeclared integer or float. A declared type such as
// time.Duration is not: it has a unit, so no value carries over to it.
func (t Type) IsNumber() bool {
	basic := NumberType(t.shape)
	return basic != nil && basic.Info()&(types.IsInteger|types.IsFloat) != 0
}

func (t Type) pointsTo(other Type) bool {
	return t.shape == "*"+other.shape && slices.Equal(t.names, other.names)
}

// keyWriter spells a type canonically.
type keyWriter struct {
	scope Scope
	shape strings.Builder
	names []Name
}

var predeclaredAliases = map[string]string{"byte": "uint8", "rune": "int32", "any": "interface{}"}

var channelPrefixes = map[ast.ChanDir]string{ast.SEND: "chan<-(", ast.RECV: "<-chan(", ast.SEND | ast.RECV: "chan("}

func (w *keyWriter) write(text string) { w.shape.WriteString(text) }

func (w *keyWriter) wrap(before string, inner ast.Expr, after string) {
	w.write(before)
	w.expr(inner)
	w.write(after)
}

func (w *keyWriter) expr(expr ast.Expr) {
	switch e := expr.(type) {
	case nil:
	case *ast.Ident:
		w.ident(e.Name)
	case *ast.SelectorExpr:
		w.declared(types.ExprString(e.X), e.Sel.Name)
	case *ast.ParenExpr:
		w.expr(e.X)
	case *ast.StarExpr:
		w.wrap("*", e.X, "")
	case *ast.Ellipsis:
		w.wrap("...", e.Elt, "")
	case *ast.ArrayType:
		w.wrap("[", e.Len, "]")
		w.expr(e.Elt)
	case *ast.MapType:
		w.wrap("map[", e.Key, "]")
		w.expr(e.Value)
	case *ast.ChanType:
		w.wrap(channelPrefixes[e.Dir], e.Value, ")")
	case *ast.IndexExpr:
		w.expr(e.X)
		w.list("[", []ast.Expr{e.Index}, "]")
	case *ast.IndexListExpr:
		w.expr(e.X)
		w.list("[", e.Indices, "]")
	case *ast.FuncType:
		w.list("func(", typesOf(e.Params), ")")
		w.list("(", typesOf(e.Results), ")")
	case *ast.StructType:
		w.members("struct{", e.Fields.List)
	case *ast.InterfaceType:
		w.members("interface{", slices.SortedStableFunc(slices.Values(e.Methods.List), byMethodName))
	default:
		w.write(types.ExprString(e))
	}
}

func (w *keyWriter) ident(name string) {
	position := slices.Index(w.scope.TypeParams, name)
	_, predeclared := types.Universe.Lookup(name).(*types.TypeName)
	switch {
	case position >= 0:
		w.write("$" + strconv.Itoa(position))
	case predeclaredAliases[name] != "":
		w.write(predeclaredAliases[name])
	case predeclared:
		w.write(name)
	default:
		w.declared("", name)
	}
}

func (w *keyWriter) declared(qualifier, name string) {
	w.write(hole)
	w.names = append(w.names, Name{Package: w.scope.PackageOf(qualifier, name), Name: name})
}

func (w *keyWriter) list(open string, exprs []ast.Expr, end string) {
	w.write(open)
	for i, expr := range exprs {
		if i > 0 {
			w.write(",")
		}
		w.expr(expr)
	}
	w.write(end)
}

// members writes the fields of a struct or the methods of an interface, whose names count.
func (w *keyWriter) members(open string, fields []*ast.Field) {
	w.write(open)
	for _, field := range fields {
		end := ";"
		if field.Tag != nil {
			tag, _ := strconv.Unquote(field.Tag.Value)
			end = strconv.Quote(tag) + ";"
		}
		if len(field.Names) == 0 {
			w.wrap("", field.Type, end)
		}
		for _, name := range field.Names {
			w.wrap(name.Name+" ", field.Type, end)
		}
	}
	w.write("}")
}

// typesOf returns one type for each parameter of a list.
func typesOf(list *ast.FieldList) []ast.Expr {
	if list == nil {
		return nil
	}
	var exprs []ast.Expr
	for _, field := range list.List {
		for range max(len(field.Names), 1) {
			exprs = append(exprs, field.Type)
		}
	}
	return exprs
}

func byMethodName(a, b *ast.Field) int {
	if len(a.Names) == 0 || len(b.Names) == 0 {
		return len(a.Names) - len(b.Names)
	}
	return strings.Compare(a.Names[0].Name, b.Names[0].Name)
}
