package layout

import (
	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/stubfile"
)

// uniqueName appends underscores to a generated name until it is free.
func uniqueName(name string, isTaken func(string) bool) string {
	for isTaken(name) {
		name += "_"
	}
	return name
}

// nameStubs names the top-level stubs, their hooks, and the members of the types. The person's own
// declarations and the frozen stubs keep their names.
func (set *Set) nameStubs() {
	target := set.Target
	for _, code := range target.OwnCode {
		if code.Owner != "" || !code.Stays() {
			continue
		}
		for _, name := range code.Names {
			set.names[name] = true
		}
	}
	var topLevel, hooked []*Stub
	for _, s := range set.Stubs {
		switch {
		case s.Kind == model.Method:
		case s.Frozen:
			set.names[s.Name] = true
		default:
			topLevel = append(topLevel, s)
		}
	}
	names := set.assign(topLevel, func(s *Stub) string { return s.Decl.Name + target.Settings.Suffix })
	for i, s := range topLevel {
		s.Name = names[i]
		if s.TypeNames != nil {
			s.TypeNames.Name = s.Name
		}
		// A generic func is no value, so the runtime cannot tell its calls apart.
		if s.Kind == model.Func && len(s.TypeParams) == 0 && target.Runtime != "" {
			hooked = append(hooked, s)
		}
	}
	hooks := set.assign(hooked, func(s *Stub) string { return stubfile.HookName(s.Name) })
	for i, s := range hooked {
		s.Hook = hooks[i]
	}
	for _, s := range topLevel {
		if s.Family != nil && s.Stub == s.Family.Variants[0] {
			set.nameMembers(s)
		}
	}
}

// assign returns a top-level name for each stub. Those whose natural name is free choose first.
// Stubs that want the same name are one for each platform, and share it.
func (set *Set) assign(stubs []*Stub, natural func(*Stub) string) []string {
	isTaken := func(name string) bool { return set.Declared(name) || set.Target.Home.Taken[model.Imported(name)] }
	given := make(map[string]string, len(stubs))
	names := make([]string, len(stubs))
	for i, s := range stubs {
		names[i] = natural(s)
		if !isTaken(names[i]) {
			given[names[i]] = names[i]
			set.names[names[i]] = true
		}
	}
	for i, wanted := range names {
		if given[wanted] == "" {
			given[wanted] = uniqueName(wanted, isTaken)
			set.names[given[wanted]] = true
		}
		names[i] = given[wanted]
	}
	return names
}

// nameMembers names a type's runtime field and the hooks of its own methods.
func (set *Set) nameMembers(typ *Stub) {
	reserve := func(name string) {
		if stubfile.MayBeGenerated(name) {
			typ.TypeNames.taken[name] = true
		}
	}
	for _, variant := range typ.Family.Variants {
		for _, m := range variant.Decl.Members {
			reserve(m.Name)
		}
		for _, method := range variant.Methods {
			reserve(method.MethodName)
		}
	}
	if set.Target.Runtime == "" {
		return
	}
	typ.TypeNames.Field = set.freeMember(typ, stubfile.RuntimeField)
	for _, variant := range typ.Family.Variants {
		for _, method := range variant.Methods {
			set.nameHook(set.named[method])
		}
	}
}

func (set *Set) nameHook(method *Stub) {
	hooks := method.TypeNames.hooks
	if hooks[method.Name] == "" && set.Target.Runtime != "" {
		hooks[method.Name] = set.freeMember(method, stubfile.HookName(method.Name))
	}
	method.Hook = hooks[method.Name]
}

// freeMember reserves a name on a stub type, which s is or belongs to.
func (set *Set) freeMember(s *Stub, name string) string {
	name = uniqueName(name, func(name string) bool {
		return s.TypeNames.taken[name] || s.Family.Own[name] || set.Target.DeclaredElsewhere(s.Family.Variants[0], name)
	})
	s.TypeNames.taken[name] = true
	return name
}
