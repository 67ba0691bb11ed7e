package layout

import (
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/signature"
	"github.com/autostub/autostub/internal/stubfile"
	"github.com/autostub/autostub/sync/internal/carry"
	"github.com/autostub/autostub/sync/internal/match"
)

// Renames says what becomes of every name in the old stub files.
type Renames struct {
	// ForCode is for the person's code in the stub files.
	ForCode carry.Renames
	// ForTests and Reshapes hold the changes that code elsewhere has to follow.
	ForTests []model.Rename
	Reshapes []model.Reshape
	// Count is the number of stubs that get a new name.
	Count int
	// Notes says by which rule each edit moves.
	Notes []model.Note

	signatures signatures
}

// SetFinder returns the set that takes the place of one of a package's stub files, or nil.
type SetFinder func(*model.Package, *model.StubFile) *Set

type renameLister struct {
	Renames
	set    *Set
	target *match.Target
	setAt  SetFinder
	// hasOwnCode is set if there is any code to carry. Without it, only the archives need some new names.
	hasOwnCode bool
}

// ListRenames compares the names of the old stubs with those of a set.
func ListRenames(set *Set, setAt SetFinder) Renames {
	r := &renameLister{set: set, target: set.Target, setAt: setAt, hasOwnCode: set.Target.HasOwnCode()}
	r.ForCode = carry.Renames{
		Names: map[carry.OldName]string{},
		Stubs: map[carry.OldName]carry.Change{},
		Types: map[string]string{},
	}
	r.signatures = signatures{set: set, pkg: r.target.Package, renamedTypes: r.ForCode.Types}
	r.announceFolder()
	r.announceHelpers()
	renamed := map[*Stub]bool{}
	for _, old := range r.target.OldStubs {
		s := set.Named(old.To)
		r.explain(old, s)
		switch {
		case old.Entry != nil:
			if s != nil && old.Owner == "" {
				r.remember(old, old.Name, s.Name)
			}
		case s != nil && s.Frozen:
		case old.Unasked && !r.freesName(old):
			// It has no uses that could need a warning.
		case s == nil || r.leavesItsType(old, s):
			r.rename(old, old.Name, "")
			r.rename(old, old.Hook.Name, "")
		default:
			r.renameTo(old, s)
			if r.hasOwnCode {
				r.ForCode.Stubs[oldName(old, old.Name)] = r.ChangeOf(old)
			}
			if old.Name != s.Name && s.isWritten {
				renamed[s] = true
			}
		}
	}
	r.Count = len(renamed)
	r.Reshapes = r.signatures.listReshapes()
	if r.hasOwnCode {
		r.ForCode.Gone = r.signatures.goneTypes(r.Reshapes)
		r.ForCode.Packages = r.signatures.packages()
	}
	return r.Renames
}

// ChangeOf returns both versions of a stub that lives on.
func (r Renames) ChangeOf(old *match.StubMatch) carry.Change {
	compare := func(version *model.Stub) signature.Change {
		matched := *old
		matched.Stub = version
		return r.signatures.compare(&matched)
	}
	return carry.Change{Old: old.Stub, New: r.signatures.set.Named(old.To).Shape(), Compare: compare}
}

// freesName reports whether another stub gets the name of a top-level one that goes.
func (r *renameLister) freesName(old *match.StubMatch) bool {
	return old.Owner == "" && r.isReused(old, old.Name)
}

// explain notes by which rule an edit moves.
func (r *renameLister) explain(old *match.StubMatch, s *Stub) {
	if old.Fate != match.Moved || !old.Edited() {
		return
	}
	at := s.Place()
	r.Notes = append(r.Notes, model.NewNote(model.Detail, "edit-moved", at,
		"%s gets the edit of %s from %s, because %s (rule %s)",
		s.FullName(), old.FullName(), describeOrigin(old), old.Rule.Evidence, old.Rule.Name))
}

func describeOrigin(old *match.StubMatch) string {
	if old.Entry != nil {
		return "the archive of " + filepath.Base(old.File.Path)
	}
	return filepath.Base(old.File.Path)
}

// leavesItsType reports whether a method's old type no longer has it, not even by promotion. No new
// name can then mend its uses.
func (r *renameLister) leavesItsType(old *match.StubMatch, s *Stub) bool {
	if (old.Kind == model.Method) != (s.Kind == model.Method) {
		return true
	}
	oldType := r.target.Families[old.Subject.Owner]
	if s.Owner == nil || oldType == s.Family {
		return false
	}
	return oldType == nil || !r.set.types[oldType].has(s.Name)
}

// announceFolder tells of each other folder that the package's stub files were last written in.
func (r *renameLister) announceFolder() {
	for _, f := range r.target.StubFiles {
		if f.Spare || f.Dir == "" || r.target.Path == "" {
			continue
		}
		rename := model.Rename{Folder: true, Package: path.Join(r.signatures.modulePath(), f.Dir), NewPackage: r.target.Path}
		if rename.Package != rename.NewPackage && !slices.Contains(r.ForTests, rename) {
			r.ForTests = append(r.ForTests, rename)
		}
	}
}

// announceHelpers tells of the person's own declarations that go out of reach with their file.
func (r *renameLister) announceHelpers() {
	for _, code := range r.target.OwnCode {
		if code.Owner != "" || !code.Stays() || !r.goesOutOfReach(code.File) {
			continue
		}
		for _, name := range code.Names {
			r.announce(code.From, code.File, model.Rename{Old: name, New: name})
		}
	}
}

// goesOutOfReach reports whether what an old file declares goes to another package, or into a test file.
func (r *renameLister) goesOutOfReach(f *model.StubFile) bool {
	return filepath.Dir(f.Path) != r.target.Home.Dir || r.becomesTest(f)
}

func (r *renameLister) becomesTest(f *model.StubFile) bool {
	return isTestName(r.target.Settings.FileSuffix) && !isTestName(f.Path)
}

func isTestName(name string) bool { return strings.HasSuffix(name, "_test.go") }

// renameTo follows a stub, its hook and its fields to their new names.
func (r *renameLister) renameTo(old *match.StubMatch, s *Stub) {
	hook := s.Hook
	if s.via != nil {
		hook = s.via.Hook
	}
	r.rename(old, old.Name, s.Name)
	r.rename(old, old.Hook.Name, hook)
	if !match.IsType(s.Kind) {
		return
	}
	if old.SourceName != s.Decl.Name {
		r.ForCode.Types[old.SourceName] = s.Decl.Name
	}
	// Mirrored fields have no markers, so none is renamed.
	for _, name := range old.Mirrored {
		if !slices.ContainsFunc(s.Decl.Members, func(m *model.Member) bool { return m.Name == name && m.Wanted }) {
			r.announce(old.From, old.File, model.Rename{Owner: old.Name, Old: name})
		}
	}
	if field := s.TypeNames.Field; old.Field != "" && old.Field != field {
		r.ForCode.Names[carry.OldName{Package: old.From, Owner: old.Name, Name: old.Field}] = field
		r.announce(old.From, old.File, model.Rename{Owner: old.Name, Old: old.Field, New: field})
	}
}

// rename records the new name of a stub or of its hook. It is empty if that goes.
func (r *renameLister) rename(old *match.StubMatch, from, to string) {
	if from == "" {
		return
	}
	if to != "" {
		r.remember(old, from, to)
	}
	if from != to || old.Owner == "" && r.goesOutOfReach(old.File) {
		rename := model.Rename{Owner: old.Owner, Old: from, New: to, Reused: r.isReused(old, from)}
		model.Private(&rename).Origin = originOf(old)
		r.announce(old.From, old.File, rename)
	}
}

// remember lets the stub that is in force decide what its name means, before a copy or an archived one.
func (r *renameLister) remember(old *match.StubMatch, from, to string) {
	if !r.hasOwnCode && !match.IsType(old.Kind) {
		return
	}
	isInForce := old.IsLive() && !old.File.Spare
	if name := oldName(old, from); isInForce || r.ForCode.Names[name] == "" {
		r.ForCode.Names[name] = to
	}
}

func oldName(old *match.StubMatch, name string) carry.OldName {
	return carry.OldName{Package: old.From, Owner: old.Owner, Name: name}
}

// isReused reports whether the name that an old stub or its hook gives up means something after the run.
func (r *renameLister) isReused(old *match.StubMatch, name string) bool {
	if old.Owner == "" {
		set := r.setAt(old.From, old.File)
		return set != nil && set.HasName(name) || r.mayBeAskedFor(old)
	}
	if old.To == nil || old.To.Family == nil {
		return false
	}
	// The hooks of promoted methods are not among the type's own names.
	typ := r.set.types[old.To.Family]
	return typ.has(name) || name == stubfile.HookName(old.Name) && typ.has(old.Name)
}

// mayBeAskedFor reports whether an old stub's name now asks for the stub of another declaration, which
// on demand need not be written yet.
func (r *renameLister) mayBeAskedFor(old *match.StubMatch) bool {
	s := r.set.Named(old.To)
	isRenamed := s != nil && s.Decl != nil && s.Decl.Name != old.SourceName
	return isRenamed && old.From.Settings.OnDemand && old.From.Declared[old.SourceName]
}

// announce adds to a rename where its subject is, and where it goes.
func (r *renameLister) announce(from *model.Package, f *model.StubFile, rename model.Rename) {
	if f.Spare {
		return
	}
	home := r.target.Home
	rename.Dir = filepath.Dir(f.Path)
	rename.Package = match.ImportPathOf(from, f)
	if rename.New != "" && rename.Dir != home.Dir {
		rename.NewPackage = home.Path
		rename.NewPackageName = home.Name
	}
	rename.IntoTest = rename.New != "" && rename.Owner == "" && r.becomesTest(f)
	r.ForTests = append(r.ForTests, rename)
}
