package stubfile

import (
	"cmp"
	"go/ast"
	"go/token"
	"slices"
	"strings"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/workspace/goast"
)

// commentedField is a field of a stub type, with its comments.
type commentedField struct {
	*ast.Field
	above, inside, trailing paragraph
	previousEnd             token.Pos // of the field before it, or of the opening brace
}

func (f commentedField) extent() span {
	start := f.Pos()
	if len(f.above) > 0 {
		start = f.above[0].Pos()
	}
	return span{start, f.trailing.endOr(f.End())}
}

// names returns what the field declares. An embedded one has its type's name.
func (f commentedField) names() []string {
	names := goast.FieldNames(&ast.FieldList{List: []*ast.Field{f.Field}})
	names[0] = cmp.Or(names[0], goast.EmbeddedName(f.Type))
	return names
}

// readType sorts the fields of a stub type into the runtime's, the mirrored ones and the person's.
func (r *reader) readType(stub *model.Stub, spec *ast.TypeSpec, inside paragraph) {
	stub.Kind, stub.Name, stub.TypeParams = model.Concrete, spec.Name.Name, goast.FieldNames(spec.TypeParams)
	literal, isStruct := spec.Type.(*ast.StructType)
	if !isStruct || spec.Assign.IsValid() {
		stub.Altered = true
		return
	}
	comments := commentQueue(r.withoutIDComment(inside, stub.ID, false))
	stub.Altered = len(comments.takeBefore(literal.Fields.Opening)) > 0
	end := literal.Fields.Opening + 1
	for _, field := range literal.Fields.List {
		f := commentedField{Field: field, previousEnd: end}
		f.above = comments.takeBefore(field.Pos())
		f.inside = comments.takeBefore(field.End())
		f.trailing = comments.takeTrailing(r.tree, field.End())
		switch {
		case IsRuntimeField(field):
			r.readRuntimeField(stub, f)
		case IsFieldMarker(f.trailing.text()):
			r.readMirroredField(stub, f)
		default:
			r.readOwnField(stub, f)
		}
		end = f.extent().end
	}
	r.addFieldComments(stub, end, paragraph(comments))
}

func (r *reader) readRuntimeField(stub *model.Stub, f commentedField) {
	stub.Field, stub.Shaped = f.names()[0], true
	if f.Tag != nil && !strings.HasPrefix(f.Tag.Value, "`autostub:") {
		stub.Altered = true
	}
	trailing := r.withoutIDComment(f.trailing, stub.ID, true)
	r.addFieldComments(stub, f.previousEnd, slices.Concat(f.above, f.inside, trailing))
}

func (r *reader) readMirroredField(stub *model.Stub, f commentedField) {
	stub.Shaped = true
	if len(f.Names) == 0 {
		stub.Embedded = append(stub.Embedded, f.names()[0])
	} else {
		stub.Mirrored = append(stub.Mirrored, f.names()[0])
	}
	hasOwnComments := len(f.inside) > 0 || strings.TrimSpace(f.trailing.text()) != fieldMarker
	if hasOwnComments || f.Tag != nil || len(f.Names) > 1 {
		stub.Altered = true
	}
	r.addFieldComments(stub, f.previousEnd, f.above)
}

func (r *reader) readOwnField(stub *model.Stub, f commentedField) {
	w := r.newWalker()
	w.bindAll(stub.TypeParams)
	w.walk(f.Type)
	stub.Fields = append(stub.Fields, &model.Chunk{
		File:  r.file,
		Line:  r.tree.Line(f.Pos()),
		Code:  w.code(r.blankLineBetween(f.previousEnd, f.extent().start), f.extent()),
		Names: slices.DeleteFunc(f.names(), func(name string) bool { return name == "_" }),
	})
}

func (r *reader) addFieldComments(stub *model.Stub, previousEnd token.Pos, comments paragraph) {
	if len(comments) == 0 {
		return
	}
	start := comments[0].Pos()
	code := &model.Code{Text: r.blankLineBetween(previousEnd, start) + comments.text()}
	stub.Fields = append(stub.Fields, &model.Chunk{File: r.file, Line: r.tree.Line(start), Code: code})
}

// blankLineBetween returns the blank line between two positions, or "".
func (r *reader) blankLineBetween(from, to token.Pos) string {
	if r.hasBlankLine(from, to) {
		return "\n"
	}
	return ""
}
