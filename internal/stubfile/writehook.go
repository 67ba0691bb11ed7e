package stubfile

import (
	"slices"
	"strconv"

	"github.com/autostub/autostub/internal/model"
)

// The runtime has a typed hook for signatures up to this size.
const mostParams, mostResults = 8, 4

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
			w.own([]string{s.VerbatimHook})
		} else {
			w.piece(func() { w.hook(s) })
		}
	}
}

func (w *writer) hook(s *Stub) {
	unhidden := func(name string) string {
		for slices.ContainsFunc(s.TypeParams, func(p model.Param) bool { return p.Name == name }) {
			name += "_"
		}
		return name
	}
	names := make([]string, len(s.Signature.Params))
	for i, param := range s.Signature.Params {
		names[i] = param.Name
	}
	w.put(hookDoc(s.Hook, s.Name, names, s.Signature.Variadic), "\n")
	receiver, result, start := unhidden("s"), unhidden("h"), len(w.out)
	if w.put("func "); s.Kind == model.Method {
		w.receiver(receiver, s)
		w.put(s.Hook, "()")
	} else {
		w.put(s.Hook, "(t ", w.runtimeName(), ".T)")
	}
	w.put(" (", result, " ")
	w.hookType(s.Signature)
	w.put(") { ")
	open := len(w.out) - 1
	w.double(receiver, s)
	if w.put(".On("); s.Kind == model.Func {
		w.put("t, ")
	}
	w.label(s, true)
	w.put("&", result, ")")

	const ending = "; return }"
	if len(w.out)-start+len(ending) <= longestLine && !w.loose {
		w.put(ending, "\n")
		return
	}
	w.out = slices.Replace(w.out, open, open+1, '\n', '\t')
	w.put("\n\treturn\n}\n")
}

func (w *writer) hookType(signature model.Signature) {
	params, results := signature.Params, signature.Results
	w.put(w.runtimeName(), ".Hook")
	if len(params) > mostParams || len(results) > mostResults {
		w.put("[")
		w.funcType(signature)
		w.put("]")
		return
	}
	if w.put(strconv.Itoa(len(params))); signature.Variadic {
		w.put("V")
	}
	if w.put("x", strconv.Itoa(len(results))); len(params)+len(results) == 0 {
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
