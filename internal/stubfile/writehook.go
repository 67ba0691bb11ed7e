package stubfile

import (
	"slices"
	"strconv"

	"github.com/autostub/autostub/internal/model"
)

// IsWide reports whether a signature has too many parameters or results for a typed hook.
func IsWide(params, results int) bool {
	const mostParams, mostResults = 8, 4
	return params > mostParams || results > mostResults
}

// longestLine is the limit up to which gofmt leaves a function on one line.
const longestLine = 100

func (w *writer) hooks() {
	first := true
	for _, s := range w.Stubs {
		if s.Hook == "" && s.VerbatimHook == "" {
			continue
		}
		if first {
			w.banner(hooksBanner)
			first = false
		}
		if s.VerbatimHook != "" {
			w.ownCode([]string{s.VerbatimHook})
		} else {
			w.piece(func() { w.hook(s) })
		}
	}
}

// hook writes a hook on one line if it fits, and else breaks that line up.
func (w *writer) hook(s *Stub) {
	names := make([]string, len(s.Signature.Params))
	for i, param := range s.Signature.Params {
		names[i] = param.Name
	}
	w.put(hookDoc(s.Hook, s.Name, names, s.Signature.Variadic, s.ResultNames), "\n")
	receiver, result := besideTypeParams("s", s), besideTypeParams("h", s)
	start := len(w.out)
	w.put("func ")
	if s.Kind == model.Method {
		w.receiver(receiver, s)
		w.put(s.Hook, "()")
	} else {
		w.put(s.Hook, "(t ", w.runtimeName(), ".T)")
	}
	w.put(" (", result, " ")
	w.hookType(s.Signature)
	w.put(") { ")
	afterBrace := len(w.out) - 1
	w.double(receiver, s)
	w.put(".On(")
	if s.Kind == model.Func {
		w.put("t, ")
	}
	w.label(s, true)
	w.put("&", result, ")")

	const ending = "; return }"
	if len(w.out)-start+len(ending) <= longestLine && !w.needsGofmt {
		w.put(ending, "\n")
		return
	}
	w.out = slices.Replace(w.out, afterBrace, afterBrace+1, '\n', '\t')
	w.put("\n\treturn\n}\n")
}

// besideTypeParams returns a name that none of a stub's type parameters has.
func besideTypeParams(name string, s *Stub) string {
	for slices.ContainsFunc(s.TypeParams, func(p model.Param) bool { return p.Name == name }) {
		name += "_"
	}
	return name
}

// hookType writes stub.Hook2x1[A, B, R], or stub.Hook[func(...)] for a signature that is too wide.
func (w *writer) hookType(signature model.Signature) {
	params, results := signature.Params, signature.Results
	w.put(w.runtimeName(), ".Hook")
	if IsWide(len(params), len(results)) {
		w.put("[")
		w.funcType(signature)
		w.put("]")
		return
	}
	w.put(strconv.Itoa(len(params)))
	if signature.Variadic {
		w.put("V")
	}
	w.put("x", strconv.Itoa(len(results)))
	if len(params)+len(results) == 0 {
		return
	}
	w.put("[")
	w.types(params, false)
	if len(params) > 0 && len(results) > 0 {
		w.put(", ")
	}
	w.types(results, false)
	w.put("]")
}

func (w *writer) funcType(signature model.Signature) {
	w.put("func(")
	w.types(signature.Params, signature.Variadic)
	w.put(")")
	if n := len(signature.Results); n == 1 {
		w.put(" ")
		w.types(signature.Results, false)
	} else if n > 1 {
		w.put(" (")
		w.types(signature.Results, false)
		w.put(")")
	}
}

func (w *writer) types(params []model.Param, variadic bool) {
	for i, param := range params {
		if i > 0 {
			w.put(", ")
		}
		if variadic && i == len(params)-1 {
			w.put("...")
		}
		w.typ(param.Type)
	}
}
