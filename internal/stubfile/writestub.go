package stubfile

import (
	"strings"
	"unicode/utf8"

	"github.com/autostub/autostub/internal/model"
)

func (w *writer) stub(s *Stub) {
	hasOwnComments := s.Doc != "" || s.Trailing != ""
	w.needsGofmt = hasOwnComments || s.Edited || s.Verbatim != ""
	if w.needsGofmt || len(s.OwnFields) > 0 {
		s = s.withoutLeftIDs()
	}
	if s.StandsFor != "" {
		w.put(typeDoc(s.Name, s.StandsFor), "\n//\n")
	}
	w.put(lineOf(s.Doc), markerPrefix, s.ID, "\n")
	switch {
	case s.Verbatim != "":
		w.put(s.Verbatim)
	case s.Kind == model.Concrete:
		w.structType(s)
	case s.Kind == model.Var || s.Kind == model.Const:
		w.value(s)
	default:
		w.function(s)
	}
	if s.Trailing != "" {
		w.put(" ", s.Trailing)
	} else if s.isPristineLine() {
		w.put(" ", idComment(s.ID))
	}
	w.put("\n")
}

// isPristineLine reports whether the stub is a var, a const or an empty struct that an edit would
// replace as a whole.
func (s *Stub) isPristineLine() bool {
	switch {
	case s.Verbatim != "":
		return false
	case s.Kind == model.Concrete:
		return s.Field == "" && len(s.Fields)+len(s.OwnFields) == 0
	case s.Kind == model.Var || s.Kind == model.Const:
		return !s.Edited
	}
	return false
}

func (w *writer) typ(t *model.Type) {
	w.needsGofmt = w.needsGofmt || t.Loose
	done := 0
	for _, q := range t.Qualifiers {
		w.put(t.Text[done:q.Offset], w.Imports.Use(q.Import, w.hidden), ".")
		done = q.Offset
	}
	w.put(t.Text[done:])
}

// spelled returns what [writer.typ] would write.
func (w *writer) spelled(t *model.Type) string {
	w.needsGofmt = w.needsGofmt || t.Loose
	return w.Imports.Spell(t, w.hidden)
}

func (w *writer) value(s *Stub) {
	if s.Kind == model.Const {
		w.put("const ", s.Name)
	} else {
		w.put("var ", s.Name)
	}
	if s.Type != nil {
		w.put(" ")
		w.typ(s.Type)
	} else if s.BodyType != "" {
		w.put(" ", s.BodyType)
	}
	if s.Edited {
		w.put(" = ", s.Body)
	} else if s.CopyOf != nil {
		w.put(" = ")
		w.typ(s.CopyOf)
	}
}

func (w *writer) typeParams(s *Stub) {
	if len(s.TypeParams) == 0 {
		return
	}
	w.put("[")
	w.params(s.TypeParams, false)
	// Without a comma, [T *int] would be the length of an array.
	looksLikeOperand := strings.ContainsAny(s.TypeParams[0].Type.Text[:1], "*(")
	if len(s.TypeParams) == 1 && looksLikeOperand {
		w.needsGofmt = true
		w.put(",")
	}
	w.put("]")
}

// row is a line of a struct. An embedded field has its type in place of a name.
type row struct{ name, typ, comment string }

func (w *writer) structType(s *Stub) {
	w.put("type ", s.Name)
	w.typeParams(s)
	var rows []row
	if s.Field != "" {
		rows = append(rows, row{name: s.Field, typ: w.runtimeName() + ".Double", comment: idComment(s.ID)})
		if len(s.Unexported) > 0 { // reflection cannot list them
			rows[0].typ += " `autostub:\"unexported=" + strings.Join(s.Unexported, ",") + "\"`"
			w.needsGofmt = true
		}
	}
	for _, field := range s.Fields {
		text := w.spelled(field.Type)
		if field.Name == "" {
			rows = append(rows, row{name: text, comment: fieldMarker})
		} else {
			rows = append(rows, row{field.Name, text, fieldMarker})
		}
	}
	if len(rows)+len(s.OwnFields) == 0 {
		w.put(" struct{}")
		return
	}
	w.put(" struct {\n")
	w.aligned(rows)
	for _, field := range s.OwnFields {
		w.needsGofmt = true
		w.put(indented(field), "\n")
	}
	w.put("}")
}

// indented keeps code from starting at the margin. There gofmt would take a comment above a closing
// brace for a doc comment, and rewrite its text.
func indented(code string) string {
	text := strings.TrimLeft(code, "\n")
	return code[:len(code)-len(text)] + "\t" + text
}

// aligned pads the rows into columns, as gofmt does.
func (w *writer) aligned(rows []row) {
	var names, types int
	for _, r := range rows {
		names = max(names, utf8.RuneCountInString(r.name)+1)
		if r.comment != "" && r.typ != "" {
			types = max(types, utf8.RuneCountInString(r.typ)+1)
		}
	}
	padded := func(text string, width int) string {
		return text + strings.Repeat(" ", width-utf8.RuneCountInString(text))
	}
	for _, r := range rows {
		if r.comment != "" {
			r.typ = padded(r.typ, types)
		}
		w.put("\t", padded(r.name, names), r.typ, r.comment, "\n")
	}
}
