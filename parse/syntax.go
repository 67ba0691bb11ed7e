package parse

import (
	"errors"
	"go/ast"
	"go/parser"
	"go/scanner"
	"go/token"
	"slices"
	"strings"
	"unsafe"

	"github.com/autostub/autostub/internal/conflict"
	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/outline"
)

// maxNesting is far above real code, and far below where formatting turns slow.
const maxNesting = 1000

// syntaxTree is a parsed file with its text.
type syntaxTree struct {
	*ast.File
	text  string
	lines *token.File
}

func parseGo(path, text string) (*syntaxTree, *model.Note) {
	if at := outline.TooDeep(text, maxNesting); at >= 0 {
		return nil, new(model.Notef(model.Error, placeOf(path, text, at), "brackets are nested more than %d deep", maxNesting))
	}
	fset := token.NewFileSet()
	// The parser only reads the bytes, and would copy a string.
	syntax, err := parser.ParseFile(fset, path, unsafe.Slice(unsafe.StringData(text), len(text)), parser.ParseComments|parser.SkipObjectResolution)
	if list, ok := errors.AsType[scanner.ErrorList](err); ok {
		// The offset is not led astray by //line directives.
		first := slices.MinFunc(list, func(a, b *scanner.Error) int { return a.Pos.Offset - b.Pos.Offset })
		return nil, new(model.Notef(model.Error, placeOf(path, text, first.Pos.Offset), "%s", explain(first, text)))
	}
	return &syntaxTree{syntax, text, fset.File(syntax.FileStart)}, nil
}

func explain(err *scanner.Error, text string) string {
	if conflict.Mark(text[lineStart(text, err.Pos.Offset):]) != 0 {
		return "a git conflict is not resolved"
	}
	if strings.Contains(text, "\r") && !strings.Contains(text, "\n") {
		return "the lines end in CR alone, which Go does not take for a line end"
	}
	if strings.HasPrefix(text, "\xff\xfe") || strings.HasPrefix(text, "\xfe\xff") {
		return "the file is UTF-16, and Go source must be UTF-8"
	}
	return err.Msg
}

func placeOf(path, text string, offset int) model.Place {
	offset = min(offset, len(text))
	return model.Place{Path: path, Line: 1 + strings.Count(text[:offset], "\n"), Column: 1 + offset - lineStart(text, offset)}
}

func lineStart(text string, offset int) int {
	return strings.LastIndexByte(text[:min(offset, len(text))], '\n') + 1
}

// lineEnd gives the offset after the line's end.
func lineEnd(text string, offset int) int {
	if i := strings.IndexByte(text[offset:], '\n'); i >= 0 {
		return offset + i + 1
	}
	return len(text)
}

func (t *syntaxTree) offset(pos token.Pos) int { return t.lines.Offset(pos) }

func (t *syntaxTree) position(pos token.Pos) token.Position { return t.lines.PositionFor(pos, false) }

func (t *syntaxTree) line(pos token.Pos) int { return t.position(pos).Line }

func (t *syntaxTree) textOf(node ast.Node) string {
	return t.text[t.offset(node.Pos()):t.offset(node.End())]
}

// instance splits T[A, B] into T and its arguments.
func instance(expr ast.Expr) (base ast.Expr, args []ast.Expr) {
	switch e := ast.Unparen(expr).(type) {
	case *ast.IndexExpr:
		return e.X, []ast.Expr{e.Index}
	case *ast.IndexListExpr:
		return e.X, e.Indices
	default:
		return e, nil
	}
}

func withoutStar(expr ast.Expr) ast.Expr {
	if star, ok := ast.Unparen(expr).(*ast.StarExpr); ok {
		return star.X
	}
	return expr
}

// baseName gives the T of a receiver such as *T[A], or "" for a type of another form.
func baseName(expr ast.Expr) string {
	base, _ := instance(withoutStar(expr))
	return identName(base)
}

// embeddedName gives the name of the field that embedding a type makes.
func embeddedName(expr ast.Expr) string {
	base, _ := instance(withoutStar(expr))
	if selector, ok := base.(*ast.SelectorExpr); ok {
		return selector.Sel.Name
	}
	return identName(base)
}

func identName(expr ast.Expr) string {
	if ident, ok := expr.(*ast.Ident); ok {
		return ident.Name
	}
	return ""
}

// receiverParams gives the names that a receiver such as *T[A, B] gives to its type's parameters.
func receiverParams(expr ast.Expr) (names []string) {
	_, args := instance(withoutStar(expr))
	for _, arg := range args {
		names = append(names, identName(arg))
	}
	return names
}

// eachField calls visit for every name of a list, and with "" for a field that has none.
func eachField(list *ast.FieldList, visit func(name string, field *ast.Field)) {
	if list == nil {
		return
	}
	for _, field := range list.List {
		if len(field.Names) == 0 {
			visit("", field)
		}
		for _, name := range field.Names {
			visit(name.Name, field)
		}
	}
}

func fieldNames(list *ast.FieldList) (names []string) {
	eachField(list, func(name string, _ *ast.Field) { names = append(names, name) })
	return names
}
