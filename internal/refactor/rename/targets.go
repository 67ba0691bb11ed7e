package rename

import (
	"cmp"
	"go/token"
	"maps"
	"slices"
	"strings"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/refactor/typecheck"
	"github.com/autostub/autostub/internal/stubfile"
)

// target is a declaration whose uses must change.
type target struct {
	model.Rename
	file *typecheck.File
	decl typecheck.Declaration
	role role
	// doubt, if set, says why its uses can only be listed.
	doubt string
	// namesake is the file of a person who has taken the old name for a declaration of their own.
	namesake *typecheck.File
}

type role uint8

const (
	stubDecl role = iota // a stub's own declaration
	// sourceDecl is the source's declaration, under the name that it no longer has. A test that
	// still says that name cannot compile, and can mean nothing else.
	sourceDecl
	// override is a person's method that hides a target's, and would silently cease to.
	override
)

// declared identifies an object. Unlike a types.Object, it is the same in every instantiation
// and in every check of a package. A twin has its original's position.
type declared struct {
	pos  token.Pos
	name string
}

func (t *target) goes() bool { return t.New == "" }

func (t *target) changesPackage() bool {
	return t.Owner == "" && t.NewPackage != "" && t.NewPackage != t.Package
}

func (t *target) hidesFrom(f *typecheck.File) bool {
	isOwnTest := f.IsTest() && !t.changesPackage()
	staysInSight := f.Folder == t.file.Folder && (f.IsStub() || isOwnTest)
	return t.IntoTest && !staysInSight
}

// reaches reports whether a file may be changed for a target. The source's names in the source are the person's.
func (t *target) reaches(f *typecheck.File) bool { return t.role != sourceDecl || !f.IsSource() }

func (t *target) namesakeIsVisibleIn(f *typecheck.File) bool {
	if t.namesake == nil || f.IsStub() {
		return false
	}
	return f.Folder == t.namesake.Folder || !t.namesake.IsTest()
}

func (t *target) String() string {
	if t.Owner == "" {
		return t.Old
	}
	return t.Owner + "." + t.Old
}

// resolveTargets finds the declarations that renames speak of.
func (s *search) resolveTargets(renames []model.Rename) {
	type typeName struct{ dir, name string }
	newType, oldType := map[typeName]string{}, map[typeName]string{}
	arrives := map[model.Rename]bool{}
	renames = slices.Concat(renames, s.shownByHooks(renames))
	for _, r := range renames {
		arrives[model.Rename{Dir: r.Dir, Owner: r.Owner, New: r.New}] = true
		if r.Owner == "" {
			newType[typeName{r.Dir, r.Old}], oldType[typeName{r.Dir, r.New}] = r.New, r.Old
		}
	}
	for _, r := range renames {
		if r.Old == "" {
			s.packages = append(s.packages, r)
			continue
		}
		if r.NewPackage != "" {
			r.New = cmp.Or(r.New, r.Old)
		}
		t := target{Rename: r}
		staysPut := !r.IntoTest && !t.changesPackage()
		if r.New == r.Old && staysPut {
			continue
		}
		// In a half-renamed stub file, methods may go by the owner's other name.
		owner := typeName{r.Dir, r.Owner}
		stubFile := s.addStubTargets(r, r.Owner)
		for _, other := range []string{newType[owner], oldType[owner]} {
			if stubFile == nil && r.Owner != "" && other != "" {
				stubFile = s.addStubTargets(r, other)
			}
		}
		if stubFile != nil && r.New != "" {
			reused := arrives[model.Rename{Dir: r.Dir, Owner: r.Owner, New: r.Old}]
			s.addSourceTargets(r, cmp.Or(newType[owner], r.Owner), stubFile, reused)
		}
	}
	s.seedCarriers()
}

// shownByHooks returns the renames that were made in a stub file by hand, which only a hook's old
// name still tells of.
func (s *search) shownByHooks(renames []model.Rename) (more []model.Rename) {
	for _, r := range renames {
		var wasHook, isHook bool
		r.Old, wasHook = stubfile.HookedName(r.Old)
		r.New, isHook = stubfile.HookedName(r.New)
		if !wasHook || !isHook {
			continue
		}
		declares := func(name string) bool {
			return len(s.Folder(r.Dir).Declarations(r.Owner, name, (*typecheck.File).IsStub)) > 0
		}
		if declares(r.New) && !declares(r.Old) {
			more = append(more, r)
		}
	}
	return more
}

// addStubTargets makes a stub's declarations targets, and returns a file that has one. There is one for
// each platform at most. Whichever of the two names is missing gets a twin.
func (s *search) addStubTargets(r model.Rename, owner string) *typecheck.File {
	home := s.Folder(r.Dir)
	olds := home.Declarations(owner, r.Old, (*typecheck.File).IsStub)
	news := home.Declarations(owner, r.New, (*typecheck.File).IsStub)
	found, twin := olds, r.New
	if len(olds) == 0 {
		found, twin = news, r.Old
	}
	if len(found) == 0 {
		return nil
	}
	for _, d := range found {
		t := &target{Rename: r, file: d.File, decl: d}
		s.addTarget(t)
		if owner == "" {
			s.findNamesake(t)
		}
		if twin != "" && len(home.Declarations(owner, twin, d.File.SharesPackage)) == 0 {
			s.twins[d.AddTwin(twin)] = true
		}
	}
	return found[0].File
}

// findNamesake looks for a person's declaration that has a target's old name. It stands for the
// target too, since go/types keeps only one of the two, by the order of the files.
func (s *search) findNamesake(t *target) {
	isPersons := func(f *typecheck.File) bool { return !f.IsStub() && f.SharesPackage(t.file) }
	for _, other := range t.file.Folder.Declarations("", t.Old, isPersons) {
		t.namesake = other.File
		s.targets[declared{other.Name.Pos(), t.Old}] = t
	}
}

// addSourceTargets makes the old name of a stub's source declaration a target too. If another
// declaration has taken that name over, a test may mean either.
func (s *search) addSourceTargets(r model.Rename, newOwner string, stubFile *typecheck.File, reused bool) {
	home := stubFile.SourceFolder()
	suffix := s.cfg.SettingsFor(home.Dir).Suffix
	source := model.Rename{Old: r.Old, New: r.New}
	if r.Owner == "" {
		source.Old, source.New = sourceName(r.Old, suffix), sourceName(r.New, suffix)
	} else {
		source.Owner = sourceName(newOwner, suffix)
	}
	ownerIsUnknown := r.Owner != "" && source.Owner == ""
	if ownerIsUnknown || source.Old == "" || source.Old == source.New {
		return
	}
	for _, d := range home.Declarations(source.Owner, source.New, (*typecheck.File).IsSource) {
		others := home.Declarations(source.Owner, source.Old, d.File.SharesPackage)
		if len(others) == 0 {
			s.addTarget(&target{Rename: source, file: d.File, decl: d, role: sourceDecl})
			s.twins[d.AddTwin(source.Old)] = true
		}
		for _, other := range others {
			if reused {
				doubt := "another declaration took the name " + source.Old + " over"
				s.addTarget(&target{Rename: source, file: other.File, decl: other, role: sourceDecl, doubt: doubt})
			}
		}
	}
}

// sourceName undoes the naming of a stub. It returns "" for a name that another suffix made.
func sourceName(stub, suffix string) string {
	if suffix == "" {
		return stub
	}
	if name, ok := strings.CutSuffix(strings.TrimRight(stub, "_"), suffix); ok {
		return name
	}
	return ""
}

func (s *search) addTarget(t *target) {
	s.targets[declared{t.decl.Name.Pos(), t.Old}] = t
	s.words[t.Old] = append(s.words[t.Old], t)
	s.homes[t.file.Folder] = true
	s.moves = s.moves || t.changesPackage()
}

// filesNamedIn returns the files of the targets whose names are at the sites of a file.
func (s *search) filesNamedIn(f *typecheck.File) []*typecheck.File {
	names := map[string]bool{}
	for _, at := range s.sites[f] {
		names[at.Name] = true
	}
	var files []*typecheck.File
	for _, name := range slices.Sorted(maps.Keys(names)) {
		for _, t := range s.words[name] {
			files = append(files, t.file)
		}
	}
	return files
}
