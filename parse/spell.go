package parse

import (
	"cmp"
	"fmt"
	"go/ast"
	"go/token"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/workspace/goast"
	"github.com/autostub/autostub/internal/workspace/gofile"
)

// maxTypeText stops type arguments that double at each embedding.
const maxTypeText = 1 << 20

// speller writes types as the stub file must spell them.
type speller struct {
	*resolver
	hidden  []string // the stub's type parameters, which hide other names
	problem string   // the first thing that it could not spell
	// portable stays true while it has written predeclared types only.
	portable bool

	text  []byte
	out   *model.Type
	depth int
}

func (r *resolver) speller(hidden []string) *speller {
	return &speller{resolver: r, hidden: hidden, portable: true}
}

func (s *speller) fail(format string, args ...any) {
	s.problem = cmp.Or(s.problem, fmt.Sprintf(format, args...))
}

// spell returns a type's text, which is of no use once the speller has a problem.
func (s *speller) spell(t typed) *model.Type {
	s.out, s.text = &model.Type{}, s.text[:0]
	s.write(t)
	s.out.Text = string(s.text)
	return s.out
}

func (s *speller) put(texts ...string) {
	for _, text := range texts {
		s.text = append(s.text, text...)
	}
}

func (s *speller) write(t typed) {
	s.depth++
	if s.depth > gofile.MaxNesting || len(s.text) > maxTypeText {
		s.fail("a type is too large")
	} else if s.problem == "" {
		s.writeForm(t)
	}
	s.depth--
}

func (s *speller) writeForm(t typed) {
	switch e := t.expr.(type) {
	case nil:
		s.put(t.param)
	case *ast.Ident:
		s.ident(t, e.Name)
	case *ast.SelectorExpr:
		s.selector(t, e)
	case *ast.IndexExpr, *ast.IndexListExpr:
		base, args := goast.Instance(e)
		s.write(t.with(base))
		s.list(t, "[", args, "]")
	case *ast.StarExpr:
		s.prefixed("*", t.with(e.X))
	case *ast.Ellipsis:
		s.prefixed("...", t.with(e.Elt))
	case *ast.ArrayType:
		s.put("[")
		if e.Len != nil {
			s.write(t.with(e.Len))
		}
		s.prefixed("]", t.with(e.Elt))
	case *ast.MapType:
		s.prefixed("map[", t.with(e.Key))
		s.prefixed("]", t.with(e.Value))
	case *ast.ChanType:
		s.channel(t, e)
	case *ast.FuncType:
		s.put("func")
		s.function(t, e)
	case *ast.StructType:
		s.literal(t, "struct", e.Fields)
	case *ast.InterfaceType:
		s.literal(t, "interface", e.Methods)
	default:
		s.expression(t)
	}
}

// expression writes the length of an array, or the terms of a constraint.
func (s *speller) expression(t typed) {
	// gofmt leaves a decimal number alone, but may respell 0X1F or space an expression anew.
	if literal, ok := t.expr.(*ast.BasicLit); ok && literal.Kind == token.INT && literal.Value[0] != '0' {
		s.put(literal.Value)
		return
	}
	s.out.Loose = true
	switch e := t.expr.(type) {
	case *ast.BasicLit:
		s.put(e.Value)
	case *ast.ParenExpr:
		s.list(t, "(", []ast.Expr{e.X}, ")")
	case *ast.UnaryExpr:
		s.prefixed(e.Op.String(), t.with(e.X))
	case *ast.BinaryExpr:
		s.write(t.with(e.X))
		s.prefixed(" "+e.Op.String()+" ", t.with(e.Y))
	case *ast.CallExpr:
		s.write(t.with(e.Fun))
		s.list(t, "(", e.Args, ")")
	case *ast.CompositeLit:
		if e.Type == nil {
			s.fail("the length of an array is too involved")
			return
		}
		s.write(t.with(e.Type))
		s.list(t, "{", e.Elts, "}")
	default:
		s.fail("the length of an array is too involved")
	}
}

func (s *speller) prefixed(prefix string, t typed) {
	s.put(prefix)
	s.write(t)
}

func (s *speller) list(t typed, open string, exprs []ast.Expr, end string) {
	s.put(open)
	for i, expr := range exprs {
		if i > 0 {
			s.put(", ")
		}
		s.write(t.with(expr))
	}
	s.put(end)
}

func (s *speller) channel(t typed, e *ast.ChanType) {
	element := t.with(e.Value)
	inner, _ := element.substituted().expr.(*ast.ChanType)
	switch {
	case e.Dir == ast.SEND:
		s.prefixed("chan<- ", element)
	case e.Dir == ast.RECV:
		s.prefixed("<-chan ", element)
	case inner != nil && inner.Dir == ast.RECV:
		s.prefixed("chan (", element.substituted()) // or the arrow would bind to the left
		s.put(")")
	default:
		s.prefixed("chan ", element)
	}
}

func (s *speller) function(t typed, e *ast.FuncType) {
	s.put("(")
	s.fields(t, e.Params, ", ")
	s.put(")")
	switch {
	case e.Results.NumFields() == 0:
	case len(e.Results.List) == 1 && len(e.Results.List[0].Names) == 0:
		s.prefixed(" ", t.with(e.Results.List[0].Type))
	default:
		s.put(" (")
		s.fields(t, e.Results, ", ")
		s.put(")")
	}
}

func (s *speller) fields(t typed, list *ast.FieldList, separator string) {
	if list == nil {
		return
	}
	for i, field := range list.List {
		if i > 0 {
			s.put(separator)
		}
		for j, name := range field.Names {
			s.put(name.Name)
			if j < len(field.Names)-1 {
				s.put(",")
			}
			s.put(" ")
		}
		s.write(t.with(field.Type))
		if field.Tag != nil {
			s.put(" ", field.Tag.Value)
		}
	}
}

// literal writes a struct or an interface on one line, for gofmt to lay out.
func (s *speller) literal(t typed, keyword string, list *ast.FieldList) {
	s.put(keyword, "{")
	s.out.Loose = s.out.Loose || len(list.List) > 0
	goast.EachField(list, func(name string, field *ast.Field) {
		if name == "" && keyword == "struct" {
			name = goast.EmbeddedName(field.Type)
		}
		if name != "" && !ast.IsExported(name) && !s.atHome(t.in.file.folder) {
			s.fail("a %s of another package has the unexported member %s", keyword, name)
		}
	})
	if keyword == "struct" {
		s.fields(t, list, "; ")
		s.put("}")
		return
	}
	for i, field := range list.List {
		if i > 0 {
			s.put("; ")
		}
		if method, ok := field.Type.(*ast.FuncType); ok && len(field.Names) > 0 {
			s.put(field.Names[0].Name)
			s.function(t, method)
		} else {
			s.write(t.with(field.Type))
		}
	}
	s.put("}")
}
