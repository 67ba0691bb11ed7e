package stubfile

import (
	"bytes"
	"go/ast"
	"go/format"
	"go/parser"
	"go/scanner"
	"go/token"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/autostub/autostub/internal/edit"
)

// KeepLayout returns the text for a file that holds old, and should hold text. Both that text and
// the result have LF line ends.
//
// If the file only differs by the work of a stricter formatter than gofmt, such as gofumpt or
// golines, it stays as it is. Otherwise the formatter and autostub would undo each other for ever.
func KeepLayout(old string, text []byte) []byte {
	plain := edit.Bytes(edit.Plain(old))
	if !bytes.Equal(plain, text) && isReformatted(plain, text) {
		return plain
	}
	return text
}

// isReformatted reports whether old is gofmt-clean, and has the same code and comments as text.
func isReformatted(old, text []byte) bool {
	// Nearly every real change shows in the comments or the names, which need no parser.
	if !slices.Equal(vocabulary(old), vocabulary(text)) {
		return false
	}
	oldShape, newShape := shapeOf(old), shapeOf(text)
	if oldShape == nil || !slices.Equal(oldShape, newShape) {
		return false
	}
	formatted, err := format.Source(old)
	return err == nil && bytes.Equal(formatted, old)
}

// vocabulary returns the distinct names and comments of a text, sorted.
func vocabulary(text []byte) []string {
	var s scanner.Scanner
	s.Init(token.NewFileSet().AddFile("", -1, len(text)), text, nil, scanner.ScanComments)
	seen := map[string]bool{}
	var words []string
	for {
		_, kind, word := s.Scan()
		if kind == token.EOF {
			break
		}
		if (kind == token.IDENT || kind == token.COMMENT) && !seen[word] {
			seen[word] = true
			words = append(words, word)
		}
	}
	slices.Sort(words)
	return words
}

// shapeOf lists what a file says, in a form that no formatter changes. It returns nil if the
// text does not parse.
func shapeOf(text []byte) []string {
	file, err := parser.ParseFile(token.NewFileSet(), "", text, parser.ParseComments|parser.SkipObjectResolution)
	if err != nil {
		return nil
	}
	s := &shape{}
	for _, group := range file.Comments {
		s.comments = append(s.comments, group.List...)
	}
	s.addComments(file.Package)
	s.add(file.Name.Name)
	for _, decl := range file.Decls {
		s.addComments(decl.Pos())
		s.add(strconv.Itoa(docLines(decl)))
		if group, ok := decl.(*ast.GenDecl); ok && group.Tok == token.IMPORT {
			s.addImports(group)
		} else {
			s.addNode(decl)
			s.addComments(decl.End())
		}
	}
	s.addComments(file.FileEnd)
	return s.words
}

// docLines tells a marker that touches its declaration from one that a blank line has cut off.
func docLines(decl ast.Decl) int {
	var doc *ast.CommentGroup
	switch d := decl.(type) {
	case *ast.FuncDecl:
		doc = d.Doc
	case *ast.GenDecl:
		doc = d.Doc
	}
	if doc == nil {
		return 0
	}
	return len(doc.List)
}

// shape is the state of [shapeOf].
type shape struct {
	words    []string
	comments []*ast.Comment // those not yet added
	results  []string       // the names of the results of the innermost function
}

func (s *shape) add(words ...string) { s.words = append(s.words, words...) }

func (s *shape) addComments(before token.Pos) {
	for len(s.comments) > 0 && s.comments[0].Pos() < before {
		s.add(s.comments[0].Text)
		s.comments = s.comments[1:]
	}
}

// addImports sorts the imports and their comments, since formatters group them in their own ways.
func (s *shape) addImports(group *ast.GenDecl) {
	start := len(s.words)
	for _, spec := range group.Specs {
		imp := spec.(*ast.ImportSpec)
		if imp.Name == nil {
			s.add(imp.Path.Value)
		} else {
			s.add(imp.Name.Name + " " + imp.Path.Value)
		}
	}
	s.addComments(group.End())
	slices.Sort(s.words[start:])
}

func (s *shape) addNode(root ast.Node) {
	ast.Inspect(root, func(node ast.Node) bool {
		switch node.(type) {
		case ast.Stmt, *ast.Field:
			s.addComments(node.Pos())
		}
		switch n := node.(type) {
		case nil:
			s.add("end")
		case *ast.CommentGroup:
			return false
		case *ast.ParenExpr:
			s.addNode(n.X)
			return false
		case *ast.Field:
			s.addField(n)
			return false
		case *ast.FuncDecl:
			s.add("func", n.Name.Name)
			if n.Recv != nil {
				s.addNode(n.Recv)
			}
			s.addFunction(n.Type, n.Body)
			return false
		case *ast.FuncLit:
			s.addFunction(n.Type, n.Body)
			return false
		case *ast.ReturnStmt:
			s.addReturn(n)
			return false
		default:
			s.add(reflect.TypeOf(n).String(), detailOf(n))
		}
		return true
	})
}

// addField writes "a, b int" out as "a int, b int".
func (s *shape) addField(field *ast.Field) {
	names := field.Names
	if len(names) == 0 {
		names = []*ast.Ident{{}}
	}
	for _, name := range names {
		s.add(name.Name)
		s.addNode(field.Type)
		if field.Tag != nil {
			s.add(field.Tag.Value)
		}
	}
}

func (s *shape) addFunction(signature *ast.FuncType, body *ast.BlockStmt) {
	s.addNode(signature)
	if body == nil {
		return
	}
	outer := s.results
	s.results = nil
	if signature.Results != nil {
		for _, field := range signature.Results.List {
			for _, name := range field.Names {
				s.results = append(s.results, name.Name)
			}
		}
	}
	s.addNode(body)
	s.results = outer
}

// addReturn writes "return r0, r1" as the bare return that it was.
func (s *shape) addReturn(statement *ast.ReturnStmt) {
	s.add("return")
	namesResults := slices.EqualFunc(statement.Results, s.results, func(value ast.Expr, result string) bool {
		name, isName := value.(*ast.Ident)
		return isName && name.Name == result
	})
	if !namesResults {
		for _, value := range statement.Results {
			s.addNode(value)
		}
	}
	s.add("end")
}

// detailOf returns what a node says beyond its type and its children.
func detailOf(node ast.Node) string {
	switch n := node.(type) {
	case *ast.Ident:
		return n.Name
	case *ast.BasicLit:
		if n.Kind == token.INT {
			return strings.Replace(n.Value, "0o", "0", 1)
		}
		return n.Value
	case *ast.GenDecl:
		return n.Tok.String()
	case *ast.AssignStmt:
		return n.Tok.String()
	case *ast.BranchStmt:
		return n.Tok.String()
	case *ast.IncDecStmt:
		return n.Tok.String()
	case *ast.RangeStmt:
		return n.Tok.String()
	case *ast.BinaryExpr:
		return n.Op.String()
	case *ast.UnaryExpr:
		return n.Op.String()
	case *ast.ChanType:
		return present(n.Dir&ast.SEND != 0, n.Dir&ast.RECV != 0)
	case *ast.CallExpr:
		return present(n.Ellipsis.IsValid())
	case *ast.TypeSpec:
		return present(n.Assign.IsValid())
	// In these, the children alone do not say which of the optional parts they are.
	case *ast.ValueSpec:
		return present(n.Type != nil, len(n.Values) > 0)
	case *ast.FuncType:
		return present(n.TypeParams != nil, n.Results != nil)
	case *ast.CompositeLit:
		return present(n.Type != nil)
	case *ast.SliceExpr:
		return present(n.Low != nil, n.High != nil)
	case *ast.ForStmt:
		return present(n.Init != nil, n.Post != nil)
	}
	return ""
}

func present(parts ...bool) string {
	text := ""
	for _, has := range parts {
		if has {
			text += "+"
		} else {
			text += "-"
		}
	}
	return text
}
