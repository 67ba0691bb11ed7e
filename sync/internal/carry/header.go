package carry

import (
	"slices"
	"strconv"

	"github.com/autostub/autostub/internal/model"
)

// Header holds the names that a stub's signature binds, with their types.
type Header struct {
	Receiver                    string
	TypeParams, Params, Results []model.Param
}

// PristineHeader names all that the signature of an unedited func or method binds.
func PristineHeader(s Stub) Header {
	return nameHeader(s, Header{}, func(string) bool { return false })
}

// nameHeader names all that a signature binds. The source's names choose first. A name for which
// clashes is true would change the meaning of the body, unless the same part had it before.
func nameHeader(s Stub, old Header, clashes func(name string) bool) Header {
	h := Header{
		TypeParams: slices.Clone(s.TypeParams),
		Params:     slices.Clone(s.Signature.Params),
		Results:    slices.Clone(s.Signature.Results),
	}
	taken := make([]string, 0, len(h.TypeParams)+len(h.Params)+len(h.Results)+2)
	if s.Kind == model.Func {
		taken = append(taken, s.Name) // the prologue names the func
	}
	for _, param := range h.TypeParams {
		taken = append(taken, param.Name)
	}
	choose := func(name, oldName string) string {
		for slices.Contains(taken, name) || name != oldName && clashes(name) {
			name += "_"
		}
		taken = append(taken, name)
		return name
	}
	for i, param := range h.Params {
		if !isBlank(param.Name) {
			h.Params[i].Name = choose(param.Name, nameAt(old.Params, i))
		}
	}
	for i, param := range h.Params {
		if isBlank(param.Name) {
			h.Params[i].Name = choose("p"+strconv.Itoa(i), nameAt(old.Params, i))
		}
	}
	for i, param := range h.TypeParams {
		if isBlank(param.Name) {
			h.TypeParams[i].Name = choose("T"+strconv.Itoa(i), "")
		}
	}
	for i := range h.Results {
		h.Results[i].Name = choose("r"+strconv.Itoa(i), nameAt(old.Results, i))
	}
	if s.Kind == model.Method {
		h.Receiver = choose("s", old.Receiver)
	}
	return h
}

func nameAt(params []model.Param, i int) string {
	if i < len(params) {
		return params[i].Name
	}
	return ""
}

func isBlank(name string) bool { return name == "" || name == "_" }
