package parse

import (
	"cmp"
	"go/ast"
	"go/token"
	"slices"
	"strings"

	"github.com/autostub/autostub/internal/generated"
	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/workspace/goast"
)

// piece is a top-level declaration of a stub file, with its comments.
type piece struct {
	decl     ast.Decl
	id       string
	doc      paragraph
	inside   []*ast.Comment
	trailing paragraph
}

func (p piece) end() token.Pos {
	if len(p.trailing) > 0 {
		return p.trailing[len(p.trailing)-1].End()
	}
	return p.decl.End()
}

func (s *stubReader) declaration(p piece) {
	if s.entry != nil && s.entry.Reason == model.Gone {
		p.id = s.entry.ID
	}
	if fn, ok := p.decl.(*ast.FuncDecl); ok && s.readHook(fn, p) {
		return
	}
	stub := s.asStub(p)
	if p.id == "" || stub == nil {
		chunk := s.asChunk(p)
		// Elsewhere, a declaration without the marks of a stub is the person's whatever its name.
		if stub != nil && (stub.Shaped || stub.Owner != "" || s.last != nil || s.section == model.StubsBanner) {
			chunk.AsStub = stub
		}
		s.addChunk(chunk)
		return
	}
	if (!stub.Shaped || stub.Label != "" && stub.Label != stub.Name) && s.entry == nil {
		stub.AsChunk = s.asChunk(p)
		stub.AsChunk.File, stub.AsChunk.After = s.file, s.last
	}
	s.file.Stubs = append(s.file.Stubs, stub)
	s.last, s.section = stub, model.StubsBanner
}

func (s *stubReader) asChunk(p piece) *model.Chunk {
	chunk := &model.Chunk{Line: s.tree.line(p.decl.Pos())}
	w := s.walker()
	w.topLevel(p.decl)
	chunk.Code = w.code(docPrefix(p.doc), span{p.decl.Pos(), p.end()})
	switch d := p.decl.(type) {
	case *ast.FuncDecl:
		chunk.Names, chunk.Owner = []string{d.Name.Name}, goast.ReceiverType(d)
	case *ast.GenDecl:
		for _, name := range goast.DeclaredBy(d) {
			chunk.Names = append(chunk.Names, name.Name)
		}
	}
	chunk.Names = slices.DeleteFunc(chunk.Names, func(name string) bool { return name == "_" || name == "init" && chunk.Owner == "" })
	return chunk
}

func docPrefix(doc paragraph) string {
	if len(doc) == 0 {
		return ""
	}
	return doc.text() + "\n"
}

// asStub reads a declaration as a stub, or gives nil if it cannot be one.
func (s *stubReader) asStub(p piece) *model.Stub {
	stub := &model.Stub{
		File: s.file, Line: s.tree.line(p.decl.Pos()), Doc: p.doc.text(),
		ID: p.id, Whole: s.tree.text[s.tree.offset(p.decl.Pos()):s.tree.offset(p.end())],
	}
	p.trailing = s.withoutIDComment(p.trailing, p.id, isPristineDecl(p.decl))
	stub.Trailing = strings.TrimLeft(s.tree.text[s.tree.offset(p.decl.End()):s.tree.offset(p.end())], " \t;")
	if fn, ok := p.decl.(*ast.FuncDecl); ok {
		if fn.Body == nil {
			return nil
		}
		stub.Shaped = s.readFunc(stub, fn, p.inside)
		return stub
	}
	group := p.decl.(*ast.GenDecl)
	if len(goast.DeclaredBy(group)) != 1 {
		return nil
	}
	switch spec := group.Specs[0].(type) {
	case *ast.TypeSpec:
		stub.Shaped, stub.Doc = s.readType(stub, spec, p.inside), s.docAsStub(p.doc)
	case *ast.ValueSpec:
		s.readValue(stub, group.Tok, spec, p.inside)
		if stub.Edited() {
			stub.Whole = s.tree.text[s.tree.offset(group.Pos()):s.tree.offset(p.end())] // less the id comment
		}
	}
	return stub
}

func (s *stubReader) readValue(stub *model.Stub, keyword token.Token, spec *ast.ValueSpec, comments []*ast.Comment) {
	stub.Kind, stub.Name = model.Var, spec.Names[0].Name
	if keyword == token.CONST {
		stub.Kind = model.Const
	}
	cuts := s.idCommentSpans(comments, stub.ID)
	comments = s.withoutIDComment(comments, stub.ID, false)
	if len(spec.Values) == 0 {
		stub.Altered = len(comments) > 0
		return
	}
	value := span{spec.Values[0].Pos(), spec.End()}
	stub.Altered = slices.ContainsFunc(comments, func(c *ast.Comment) bool { return !value.holds(c) })
	w := s.walker()
	w.walk(spec.Type)
	w.walk(spec.Values[0])
	stub.Body = w.code("", value, value.within(cuts)...)
	if spec.Type != nil {
		stub.ValueType = w.code("", span{spec.Type.Pos(), spec.Type.End()})
	} else if selector, ok := spec.Values[0].(*ast.SelectorExpr); ok && goast.IdentName(selector.X) == s.folder.name {
		stub.CopyOf = selector.Sel.Name
	} else {
		stub.CopyOf = goast.IdentName(spec.Values[0])
	}
	name := stub.Name
	if s.entry != nil {
		name = s.entry.Name
	}
	if stub.CopyOf != "" && stub.CopyOf == model.SourceName(name, s.file.Suffix) {
		stub.Body = nil
	}
}

func (s *stubReader) readType(stub *model.Stub, spec *ast.TypeSpec, comments []*ast.Comment) (shaped bool) {
	stub.Kind, stub.Name, stub.TypeParams = model.Concrete, spec.Name.Name, goast.FieldNames(spec.TypeParams)
	literal, ok := spec.Type.(*ast.StructType)
	if !ok || spec.Assign.IsValid() {
		stub.Altered = true
		return false
	}
	fields := &stubReader{folder: s.folder, file: s.file, tree: s.tree, onDisk: s.onDisk}
	fields.comments = s.withoutIDComment(comments, stub.ID, false)
	stub.Altered = len(fields.take(literal.Fields.Opening)) > 0
	end := literal.Fields.Opening + 1
	for _, field := range literal.Fields.List {
		above := fields.take(field.Pos())
		inside, trailing := fields.take(field.End()), paragraph(fields.takeTrailing(field.End()))
		start, stop := field.Pos(), field.End()
		if len(above) > 0 {
			start = above[0].Pos()
		}
		if len(trailing) > 0 {
			stop = trailing[len(trailing)-1].End()
		}
		switch name := cmp.Or(goast.FieldNames(&ast.FieldList{List: []*ast.Field{field}})[0], goast.EmbeddedName(field.Type)); {
		case isRuntimeField(field):
			stub.Field, shaped = name, true
			stub.Altered = stub.Altered || field.Tag != nil && !strings.HasPrefix(field.Tag.Value, "`autostub:")
			fields.addFieldComments(stub, end, slices.Concat(above, inside, s.withoutIDComment(trailing, stub.ID, true)))
		case strings.HasPrefix(trailing.text(), model.FieldMarker):
			if shaped = true; len(field.Names) == 0 {
				stub.Embedded = append(stub.Embedded, name)
			} else {
				stub.Mirrored = append(stub.Mirrored, name)
			}
			stub.Altered = stub.Altered || field.Tag != nil || len(field.Names) > 1 || len(inside) > 0 || strings.TrimSpace(trailing.text()) != model.FieldMarker
			fields.addFieldComments(stub, end, above)
		default:
			fields.addField(stub, field, end, span{start, stop})
		}
		end = stop
	}
	fields.addFieldComments(stub, end, fields.comments)
	return shaped
}

func isRuntimeField(field *ast.Field) bool {
	selector, ok := field.Type.(*ast.SelectorExpr)
	return ok && selector.Sel.Name == "Double" && len(field.Names) == 1 && generated.IsRuntimeFieldName(field.Names[0].Name)
}

func (s *stubReader) blankLineAbove(previous, pos token.Pos) string {
	if s.blankLineBetween(previous, pos) {
		return "\n"
	}
	return ""
}

func (s *stubReader) addField(stub *model.Stub, field *ast.Field, previous token.Pos, extent span) {
	w := s.walker()
	w.bindAll(stub.TypeParams)
	w.walk(field.Type)
	chunk := &model.Chunk{File: s.file, Line: s.tree.line(field.Pos()), Code: w.code(s.blankLineAbove(previous, extent.start), extent)}
	goast.EachField(&ast.FieldList{List: []*ast.Field{field}}, func(name string, _ *ast.Field) {
		if name != "_" {
			chunk.Names = append(chunk.Names, cmp.Or(name, goast.EmbeddedName(field.Type)))
		}
	})
	stub.Fields = append(stub.Fields, chunk)
}

func (s *stubReader) addFieldComments(stub *model.Stub, previous token.Pos, comments paragraph) {
	if len(comments) > 0 {
		code := &model.Code{Text: s.blankLineAbove(previous, comments[0].Pos()) + comments.text()}
		stub.Fields = append(stub.Fields, &model.Chunk{File: s.file, Line: s.tree.line(comments[0].Pos()), Code: code})
	}
}
