package sync

import (
	"go/token"
	"unicode"
	"unicode/utf8"

	"github.com/autostub/autostub/internal/model"
)

// giveWay appends underscores to a generated name until it is free.
func giveWay(name string, taken func(string) bool) string {
	for taken(name) {
		name += "_"
	}
	return name
}

// hookName gives OnGet for Get, and onOpen for open.
func hookName(name string) string {
	if token.IsExported(name) {
		return "On" + name
	}
	initial, size := utf8.DecodeRuneInString(name)
	return "on" + string(unicode.ToUpper(initial)) + name[size:]
}

// declared reports whether the stubs' package has a name at its top level, as far as is settled.
func (p *planner) declared(name string) bool { return p.names[name] || p.Home.Taken[name] }

// nameStubs names the top-level stubs and their hooks. Those whose natural name is free choose first.
func (p *planner) nameStubs() {
	p.names = make(map[string]bool, len(p.stubs))
	for _, own := range p.chunks {
		for _, name := range own.Names {
			if own.Owner == "" && own.stays() {
				p.names[name] = true
			}
		}
	}
	var stubs, hooked []*stub
	for _, s := range p.stubs {
		if s.frozen && s.kind != model.Method {
			p.names[s.name] = true
		} else if !s.frozen && s.owner == nil {
			stubs = append(stubs, s)
		}
	}
	names := p.assign(stubs, func(s *stub) string { return s.decl.Name + p.Settings.Suffix })
	for i, s := range stubs {
		if s.name = names[i]; s.family != nil {
			s.family.name = s.name
		} else if s.kind == model.Func && len(s.typeParams) == 0 && p.Runtime != "" {
			hooked = append(hooked, s)
		}
	}
	for i, name := range p.assign(hooked, func(s *stub) string { return hookName(s.name) }) {
		hooked[i].hook = name
	}
	for _, s := range stubs {
		if s.family != nil && s == s.family.variants[0] {
			p.nameMembers(s.family)
		}
	}
}

// assign gives one name to all the stubs that want the same, which are one for each platform.
func (p *planner) assign(stubs []*stub, natural func(*stub) string) []string {
	names := make([]string, len(stubs))
	given := make(map[string]string, len(stubs))
	taken := func(name string) bool { return p.declared(name) || p.Home.Taken[model.Imported(name)] }
	for _, lastResort := range []bool{false, true} {
		for i, s := range stubs {
			if names[i] != "" {
				continue
			}
			want := natural(s)
			if given[want] == "" && (lastResort || !taken(want)) {
				given[want] = giveWay(want, taken)
				p.names[given[want]] = true
			}
			names[i] = given[want]
		}
	}
	return names
}

// nameMembers names a type's runtime field and the hooks of its own methods.
func (p *planner) nameMembers(f *family) {
	for _, s := range f.variants {
		for _, m := range s.decl.Members {
			f.taken[m.Name] = true
		}
		for _, method := range s.methods {
			f.taken[method.name] = true
		}
	}
	if p.Runtime == "" {
		return
	}
	f.field = p.freeMember(f, "Stub")
	for _, s := range f.variants {
		for _, method := range s.methods {
			p.nameHook(method)
		}
	}
}

func (p *planner) nameHook(method *stub) {
	f := method.family
	if f.hooks[method.name] == "" && p.Runtime != "" {
		f.hooks[method.name] = p.freeMember(f, hookName(method.name))
	}
	method.hook = f.hooks[method.name]
}

func (p *planner) freeMember(f *family, name string) string {
	name = giveWay(name, func(name string) bool {
		return f.taken[name] || f.own[name] || p.declaredElsewhere(f.variants[0], name)
	})
	f.taken[name] = true
	return name
}
