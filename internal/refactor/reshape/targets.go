package reshape

import (
	"go/types"
	"path/filepath"
	"slices"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/refactor/typecheck"
	"github.com/autostub/autostub/internal/signature"
	"github.com/autostub/autostub/internal/stubfile"
)

// target is a stub with a new signature, under the names that it has after the plan.
type target struct {
	model.Reshape
	home              *typecheck.Folder
	owner, name, hook string
	// hasRival is set if a merge left two old signatures, so that a use may be written for either.
	hasRival bool
}

func (t *target) String() string { return model.Qualified(t.owner, t.name) }

func (t *target) leftNote(at model.Place, change signature.Change, what string, why error) model.Note {
	return model.NewNote(model.Warning, codeLeft, at,
		"%s changes from %s to %s, but this %s is left as it is: %v", t, change.Old, change.New, what, why)
}

// resolveTargets gives each reshaped stub its new names.
func (s *search) resolveTargets(plan *model.Plan) {
	type oldName struct{ dir, owner, name string }
	renames := map[oldName]model.Rename{}
	for _, r := range plan.Renames {
		renames[oldName{r.Dir, r.Owner, r.Old}] = r
	}
	s.hooks, s.stubs, s.sources = map[string][]*target{}, map[string][]*target{}, map[string][]*target{}
	s.homes = map[*typecheck.Folder]bool{}
	s.AlwaysLoad("context")
	for _, r := range model.Private(plan).Reshapes {
		t := &target{Reshape: r, home: s.Folder(r.Dir)}
		now := func(owner, name string) string {
			rename, isRenamed := renames[oldName{r.Dir, owner, name}]
			if !isRenamed || name == "" {
				return name
			}
			if owner == "" && rename.NewPackage != "" {
				t.home = s.LocalFolder(s.Folder(r.Dir).Module, rename.NewPackage)
			}
			return rename.New
		}
		t.owner, t.name, t.hook = now("", r.Owner), now(r.Owner, r.Origin.Name), now(r.Owner, r.Hook)
		if t.home != nil && t.name != "" {
			s.addTarget(t)
		}
	}
}

func (s *search) addTarget(t *target) {
	file := s.fileOf(t)
	for _, other := range s.stubs[t.name] {
		if other.home == t.home && other.owner == t.owner && other.Origin.File == t.Origin.File {
			other.hasRival = other.hasRival || other.Change.Old.String() != t.Change.Old.String()
			return
		}
	}
	source := s.Folder(filepath.Dir(t.Origin.Source))
	s.homes[t.home], s.homes[source] = true, true
	if file != nil && !slices.Contains(s.stubFiles, file) {
		s.stubFiles = append(s.stubFiles, file)
	}
	s.stubs[t.name] = append(s.stubs[t.name], t)
	if t.hook != "" {
		s.hooks[t.hook] = append(s.hooks[t.hook], t)
	}
	sourceName := t.name
	if t.owner == "" {
		sourceName = s.sourceName(t, t.name)
	}
	s.sources[sourceName] = append(s.sources[sourceName], t)
	for _, param := range slices.Concat(t.Change.New.Params, t.Change.New.Results) {
		for _, name := range param.Type.Names() {
			s.AlwaysLoad(name.Package)
			s.Assume(name.Package, name.Name)
		}
	}
}

// fileOf returns a stub file that declares a target, or nil if its type only inherits it now.
func (s *search) fileOf(t *target) *typecheck.File {
	if declared := t.home.Declarations(t.owner, t.name, (*typecheck.File).IsStub); len(declared) > 0 {
		return declared[0].File
	}
	return nil
}

func (s *search) sourceName(t *target, stub string) string {
	return stubfile.SourceName(stub, s.cfg.SettingsFor(filepath.Dir(t.Origin.Source)).Suffix)
}

// find returns the target that a func of a stub file is, among those of its name, or nil. Where each
// platform has a stub of its own, the one that was in the func's file wins.
func (s *search) find(byName map[string][]*target, obj types.Object) *target {
	fn, ok := obj.(*types.Func)
	if !ok || byName[fn.Name()] == nil {
		return nil
	}
	file := s.FileAt(fn.Pos())
	if file == nil || !file.IsStub() {
		return nil
	}
	var found *target
	for _, t := range byName[fn.Name()] {
		isBetter := found == nil || t.Origin.File == file.Path
		if isBetter && t.home == file.Folder && isMemberOf(t.owner, fn) {
			found = t
		}
	}
	return found
}

// isMemberOf reports whether a type of fn's package has fn, by itself or through a type that it
// embeds. Without an owner, fn must be no method.
func isMemberOf(owner string, fn *types.Func) bool {
	if owner == "" {
		return fn.Signature().Recv() == nil
	}
	typ := fn.Pkg().Scope().Lookup(owner)
	if typ == nil {
		return false
	}
	member, _, _ := types.LookupFieldOrMethod(typ.Type(), true, fn.Pkg(), fn.Name())
	return member != nil && member.Pos() == fn.Pos()
}

// overridden returns the target that a person's method hides, and that stub's new signature.
func (s *search) overridden(obj types.Object, depth int) (*target, *types.Signature) {
	method, ok := obj.(*types.Func)
	if !ok || s.stubs[method.Name()] == nil || depth > typecheck.MaxEmbedding {
		return nil, nil
	}
	receiver := method.Signature().Recv()
	if receiver == nil || types.IsInterface(receiver.Type()) {
		return nil, nil
	}
	for _, hidden := range typecheck.HiddenBy(method) {
		if t := s.find(s.stubs, hidden); t != nil {
			return t, hidden.Signature()
		}
		if t, sig := s.overridden(hidden, depth+1); t != nil {
			return t, sig
		}
	}
	return nil, nil
}

// mirroring returns the target that mirrors a func or method of the source, or nil.
func (s *search) mirroring(obj types.Object) *target {
	fn, ok := obj.(*types.Func)
	if !ok {
		return nil
	}
	owner := ""
	if receiver := fn.Signature().Recv(); receiver != nil {
		name := typecheck.TypeName(receiver.Type())
		if name == nil {
			return nil
		}
		owner = name.Name()
	}
	for _, t := range s.sources[fn.Name()] {
		if s.Place(fn.Pos()).Path == t.Origin.Source && s.sourceName(t, t.owner) == owner {
			return t
		}
	}
	return nil
}
