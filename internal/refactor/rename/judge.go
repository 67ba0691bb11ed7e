package rename

import (
	"go/ast"
	"go/token"
	"go/types"
	"path/filepath"

	"github.com/autostub/autostub/internal/refactor/evidence"
	"github.com/autostub/autostub/internal/refactor/typecheck"
	"github.com/autostub/autostub/internal/workspace/goast"
)

// verdict says that a site is, or may be, a use of a target.
type verdict struct {
	site
	target *target
	object types.Object // what the site denotes, if that is known
	doubt  string       // why it is left as it is
}

const untyped = "errors in the code around it hide its type"

func (v verdict) unresolved() bool { return v.doubt == untyped }

func (s *search) judgeFile(pkg typecheck.Package, f *typecheck.File) []verdict {
	var verdicts []verdict
	for _, at := range s.sites[f] {
		if v := s.judge(pkg, f, at); v.target != nil && v.target.reaches(f) {
			verdicts = append(verdicts, v)
		}
	}
	return verdicts
}

// judge decides a site. The verdict has no target if the site is surely something else.
func (s *search) judge(pkg typecheck.Package, f *typecheck.File, at site) verdict {
	if obj := pkg.Uses[at.Ident]; obj != nil {
		return s.judgeUse(pkg, f, at, obj)
	}
	if obj, declares := pkg.Defs[at.Ident]; declares || at.binds {
		if t := s.targetOf(obj); t != nil && t.role == override {
			return verdict{site: at, target: t, object: obj, doubt: t.doubt}
		}
		return verdict{}
	}
	// Either the name denotes nothing, or go/types skipped it after an error nearby.
	switch {
	case at.literal != nil:
		return s.judgeMissingMember(at, pkg.TypeOf(at.literal))
	case at.fn != nil && pkg.Scopes[at.fn] == nil:
		return s.unsure(at)
	case at.selector == nil:
		return s.judgeUse(pkg, f, at, pkg.Lookup(f, at.Name, at.Pos()))
	}
	if imported := pkg.Qualifier(f, at.selector); imported != nil {
		return s.judgeUse(pkg, f, at, imported.Imported().Scope().Lookup(at.Name))
	}
	return s.judgeMissingMember(at, pkg.TypeOf(at.selector.X))
}

func (s *search) judgeUse(pkg typecheck.Package, f *typecheck.File, at site, obj types.Object) verdict {
	t := s.targetOf(obj)
	if t == nil || t.namesake == f {
		return verdict{}
	}
	v := verdict{site: at, target: t, object: obj, doubt: t.doubt}
	if t.namesakeIsVisibleIn(f) {
		v.doubt = "it may mean the one in " + filepath.Base(t.namesake.Path)
	}
	if v.doubt != "" || t.goes() {
		return v
	}
	var rival types.Object
	switch {
	case at.selector != nil && pkg.Qualifier(f, at.selector) == nil:
		receiver := pkg.TypeOf(at.selector.X)
		_, path, _ := types.LookupFieldOrMethod(receiver, true, obj.Pkg(), at.Name)
		if len(path) > 1 && embedsInvalid(receiver, len(path)-1) {
			v.doubt = untyped
		}
		if other, otherPath, _ := types.LookupFieldOrMethod(receiver, true, obj.Pkg(), t.New); len(otherPath) <= len(path) {
			rival = other
		}
	case at.selector == nil && typecheck.IsPackageLevel(obj) && !t.changesPackage():
		rival = pkg.Lookup(f, t.New, at.Pos())
	}
	if t.New != at.Name && s.captures(rival, obj) {
		v.doubt = t.New + " already means something else here"
	}
	return v
}

// captures reports whether a use of obj, once renamed, would denote its rival of that name.
func (s *search) captures(rival, obj types.Object) bool {
	if rival == nil || rival.Pkg() == nil || rival.Pos() == obj.Pos() {
		return false
	}
	t := s.targetOf(rival)
	if t == nil || t.doubt != "" {
		return true
	}
	return t.New == rival.Name() && !t.changesPackage()
}

// judgeMissingMember decides a field or method that a type does not have.
func (s *search) judgeMissingMember(at site, owner types.Type) verdict {
	if !typecheck.IsValid(owner) || embedsInvalid(owner, typecheck.MaxEmbedding) {
		return s.unsure(at)
	}
	// The type that it was named after may be embedded under its new name already.
	for _, t := range s.words[at.Name] {
		if t.Owner != "" || t.goes() {
			continue
		}
		obj, _, _ := types.LookupFieldOrMethod(owner, true, namedPackage(owner), t.New)
		if name := embeddedTypeName(obj); name != nil && s.targets[declared{name.Pos(), at.Name}] == t {
			return verdict{site: at, target: t, object: obj, doubt: t.doubt}
		}
	}
	return verdict{}
}

func (s *search) unsure(at site) verdict {
	return verdict{site: at, target: s.words[at.Name][0], doubt: untyped}
}

// settle turns the verdicts on a file into edits and warnings.
func (s *search) settle(pkg typecheck.Package, f *typecheck.File, verdicts []verdict) {
	var moved []verdict
	for _, v := range verdicts {
		switch s.progress.OfRename(v.target.Rename, s.useAt(f, v.Pos())) {
		case evidence.Followed:
			continue
		case evidence.Unknown:
			v.doubt = evidence.Undecided
		case evidence.Pending:
		}
		if v.target.hidesFrom(f) && v.doubt == "" {
			s.warn(v.Pos(), codeOutOfReach,
				"%s is used here, but it moves to a test file, which only its own package's tests can see", v.target)
		}
		switch t := v.target; {
		case f.IsStub() && s.leavesWith(f, v.top, (*target).goes) != nil:
		case v.doubt != "":
			s.warnUnsure(v.Pos(), t, v.doubt)
		case t.goes() && t.role == override:
			if pkg.Defs[v.Ident] != nil {
				s.warn(v.Pos(), codeRemoved, "%s no longer overrides anything: the stub of %s goes", v.Name, t)
			}
		case t.goes():
			s.warn(v.Pos(), codeRemoved, "%s is used here, but its stub goes; if it was renamed, use the new name", t)
		case t.changesPackage() && typecheck.IsPackageLevel(v.object):
			moved = append(moved, v)
		default:
			s.rename(f, v)
		}
	}
	if len(moved) > 0 {
		s.settleMoves(pkg, f, moved)
	}
}

// leavesWith returns the target that a declaration of a stub file is, or is a method of, if leaves holds for it.
func (s *search) leavesWith(f *typecheck.File, top ast.Decl, leaves func(*target) bool) *target {
	names := typecheck.DeclaredNames(top)
	if fn, ok := top.(*ast.FuncDecl); ok {
		for _, d := range f.Folder.Declarations("", goast.ReceiverType(fn), (*typecheck.File).IsStub) {
			names = append(names, d.Name)
		}
	}
	for _, name := range names {
		if t := s.targets[declared{name.Pos(), name.Name}]; t != nil && leaves(t) {
			return t
		}
	}
	return nil
}

func (s *search) warnUnsure(pos token.Pos, t *target, why string) {
	fate := "is now " + t.New
	switch {
	case t.goes():
		fate = "goes"
	case t.changesPackage():
		fate = "is now " + t.NewPackageName + "." + t.New
	}
	s.warn(pos, codeLeft, "%s %s, but this %s is left as it is: %s", t, fate, t.Old, why)
}
