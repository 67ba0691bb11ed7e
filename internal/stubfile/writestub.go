package stubfile

import (
	"strings"
	"unicode/utf8"

	"github.com/autostub/autostub/internal/model"
)

func (w *writer) stub(s *Stub) {
	w.loose = s.Edited || s.Doc != "" || s.Trailing != "" || s.Verbatim != ""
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
	w.loose = w.loose || t.Loose
	done := 0
	for _, q := range t.Qualifiers {
		w.put(t.Text[done:q.Offset], w.Imports.Use(q.Import, w.hidden), ".")
		done = q.Offset
	}
	w.put(t.Text[done:])
}

func (w *writer) spelled(t *model.Type) string {
	start := len(w.out)
	w.typ(t)
	text := string(w.out[start:])
	w.out = w.out[:start]
	return text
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
	if text := s.TypeParams[0].Type.Text; len(s.TypeParams) == 1 && (text[0] == '*' || text[0] == '(') {
		w.loose = true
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
			w.loose = true
		}
	}
	for _, field := range s.Fields {
		if text := w.spelled(field.Type); field.Name == "" {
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
		w.loose = true
		w.put(field, "\n")
	}
	w.put("}")
}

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

// params writes names that share a type as the source does.
func (w *writer) params(params []model.Param, variadic bool) {
	for i, param := range params {
		last := i == len(params)-1
		if w.put(param.Name); last || params[i+1].Type != param.Type {
			if w.put(" "); last && variadic {
				w.put("...")
			}
			w.typ(param.Type)
		}
		if !last {
			w.put(", ")
		}
	}
}

func (w *writer) receiver(name string, s *Stub) {
	w.put("(", name, " *", s.Owner)
	if len(s.TypeParams) > 0 {
		w.put("[")
		w.names("", s.TypeParams)
		w.put("]")
	}
	w.put(") ")
}

func (w *writer) names(prefix string, params []model.Param) {
	for i, param := range params {
		if i > 0 {
			w.put(", ")
		}
		w.put(prefix, param.Name)
	}
}

func (w *writer) function(s *Stub) {
	if w.put("func "); s.Kind == model.Method {
		w.receiver(s.Receiver, s)
		w.put(s.Name)
	} else {
		w.put(s.Name)
		w.typeParams(s)
	}
	w.put("(")
	w.params(s.Signature.Params, s.Signature.Variadic)
	w.put(")")
	if results := s.Signature.Results; len(results) > 0 {
		w.put(" (")
		for i := range results {
			if i > 0 {
				w.put(", ")
			}
			w.params(results[i:i+1], false)
		}
		w.put(")")
	}
	if w.put(" {"); s.Hook != "" {
		w.prologue(s)
	}
	if !s.Edited {
		w.zero(s)
	} else if s.Body != "" {
		w.put("\n", strings.TrimPrefix(strings.TrimLeft(s.Body, " \t"), "\n"))
	}
	w.put("\n}")
}

// double writes the expression that returns a stub's state in the runtime.
func (w *writer) double(receiver string, s *Stub) {
	if s.Kind == model.Method {
		w.put(receiver, ".", s.Field)
	} else {
		w.put(w.runtimeName(), ".Func(", s.Name, ")")
	}
}

// label writes the argument that names a method to the runtime.
func (w *writer) label(s *Stub, more bool) {
	if s.Kind == model.Method {
		if w.put(`"`, s.Name, `"`); more {
			w.put(", ")
		}
	}
}

func (w *writer) prologue(s *Stub) {
	w.put("\n\tif ")
	w.double(s.Receiver, s)
	w.put(".Call(")
	w.label(s, len(s.Signature.Params) > 0)
	w.names("", s.Signature.Params)
	w.put(").Answer(")
	w.names("&", s.Signature.Results)
	w.put(") {\n\t\treturn\n\t}")
}

// zero writes a pristine body.
func (w *writer) zero(s *Stub) {
	returns := len(s.Signature.Results) > 0
	if w.put("\n\t"); s.Hook == "" {
		if returns {
			w.put("return ")
		}
		w.put(zeroComment, model.Qualified(s.Owner, s.Name), " ", idComment(s.ID))
		return
	}
	w.double(s.Receiver, s)
	w.put(".Zero(")
	w.label(s, false)
	w.put(") ", idComment(s.ID))
	if returns {
		w.put("\n\treturn")
	}
}
