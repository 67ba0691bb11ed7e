package stubfile

import (
	"strings"

	"github.com/autostub/autostub/internal/model"
)

// params writes names that share a type as the source does.
func (w *writer) params(params []model.Param, variadic bool) {
	for i, param := range params {
		last := i == len(params)-1
		w.put(param.Name)
		if last || params[i+1].Type != param.Type {
			w.put(" ")
			if last && variadic {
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
	w.put("func ")
	if s.Kind == model.Method {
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
	w.put(" {")
	if s.Hook != "" {
		w.prologue(s)
	}
	if !s.Edited {
		w.zero(s)
	} else if s.Body != "" {
		w.put("\n", indented(strings.TrimPrefix(strings.TrimLeft(s.Body, " \t"), "\n")))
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
		w.put(`"`, s.Name, `"`)
		if more {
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
	w.put("\n\t")
	if s.Hook == "" {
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
