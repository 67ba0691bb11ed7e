package refactor

import (
	"cmp"
	"go/token"
	"maps"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/autostub/autostub/internal/model"
)

// target is a declaration whose uses must change.
type target struct {
	model.Rename
	file *file
	decl declaration
	role role
	// doubt, if set, says why its uses can only be listed.
	doubt string
	// namesake is the file of a person who has taken the old name for a declaration of their own.
	namesake *file
}

type role uint8

const (
	_ role = iota // a stub's own declaration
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

func (t *target) hidesFrom(f *file) bool {
	staysInSight := f.folder == t.file.folder && (f.isStub() || f.isTest() && !t.changesPackage())
	return t.IntoTest && !staysInSight
}

func (t *target) String() string {
	if t.Owner == "" {
		return t.Old
	}
	return t.Owner + "." + t.Old
}

// aim finds the declarations that renames speak of.
func (s *search) aim(renames []model.Rename) {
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
		if r.New == r.Old && !r.IntoTest && !(&target{Rename: r}).changesPackage() {
			continue
		}
		// In a half-renamed stub file, methods may go by the owner's other name.
		owner := typeName{r.Dir, r.Owner}
		stubFile := s.aimAtStub(r, r.Owner)
		for _, other := range []string{newType[owner], oldType[owner]} {
			if stubFile == nil && r.Owner != "" && other != "" {
				stubFile = s.aimAtStub(r, other)
			}
		}
		if stubFile != nil && r.New != "" {
			reused := arrives[model.Rename{Dir: r.Dir, Owner: r.Owner, New: r.Old}]
			s.aimAtSource(r, cmp.Or(newType[owner], r.Owner), stubFile, reused)
		}
	}
	s.seedCarriers()
}

// shownByHooks gives the renames that were made in a stub file by hand, which only a hook's old
// name still tells of.
func (s *search) shownByHooks(renames []model.Rename) (more []model.Rename) {
	for _, r := range renames {
		r.Old, r.New = hookedName(r.Old), hookedName(r.New)
		if r.Old == "" || r.New == "" {
			continue
		}
		declares := func(name string) bool {
			return len(s.declarations(s.folder(r.Dir, false), r.Owner, name, (*file).isStub)) > 0
		}
		if declares(r.New) && !declares(r.Old) {
			more = append(more, r)
		}
	}
	return more
}

// hookedName gives Get for OnGet, open for onOpen, and "" for what is not a hook's name.
func hookedName(hook string) string {
	name, exported := strings.CutPrefix(hook, "On")
	if !exported {
		name = strings.TrimPrefix(hook, "on")
	}
	initial, size := utf8.DecodeRuneInString(name)
	switch {
	case name == hook || !unicode.IsUpper(initial):
		return ""
	case exported:
		return name
	}
	return string(unicode.ToLower(initial)) + name[size:]
}

// aimAtStub makes a stub's declarations targets, and gives a file that has one. There is one for
// each platform at most. Whichever of the two names is missing gets a twin.
func (s *search) aimAtStub(r model.Rename, owner string) *file {
	home := s.folder(r.Dir, false)
	olds := s.declarations(home, owner, r.Old, (*file).isStub)
	news := s.declarations(home, owner, r.New, (*file).isStub)
	found, twin := olds, r.New
	if len(olds) == 0 {
		found, twin = news, r.Old
	}
	if len(found) == 0 {
		return nil
	}
	for _, d := range found {
		t := &target{Rename: r, file: d.file, decl: d}
		s.addTarget(t)
		for _, other := range s.declarations(home, owner, r.Old, func(f *file) bool { return !f.isStub() && f.sharesPackage(d.file) }) {
			if owner == "" { // go/types keeps one of the two, by the order of the files
				t.namesake, s.targets[declared{other.name.Pos(), r.Old}] = other.file, t
			}
		}
		if twin != "" && len(s.declarations(home, owner, twin, d.file.sharesPackage)) == 0 {
			s.addTwin(d, twin)
		}
	}
	return found[0].file
}

// aimAtSource makes the old name of a stub's source declaration a target too. If another
// declaration has taken that name over, a test may mean either.
func (s *search) aimAtSource(r model.Rename, newOwner string, stubFile *file, reused bool) {
	home := s.sourceFolder(stubFile)
	suffix := s.cfg.SettingsFor(home.dir).Suffix
	source := model.Rename{Old: r.Old, New: r.New}
	if r.Owner == "" {
		source.Old, source.New = sourceName(r.Old, suffix), sourceName(r.New, suffix)
	} else if source.Owner = sourceName(newOwner, suffix); source.Owner == "" {
		return
	}
	if source.Old == "" || source.Old == source.New {
		return
	}
	for _, d := range s.declarations(home, source.Owner, source.New, (*file).isSource) {
		others := s.declarations(home, source.Owner, source.Old, d.file.sharesPackage)
		if len(others) == 0 {
			s.addTarget(&target{Rename: source, file: d.file, decl: d, role: sourceDecl})
			s.addTwin(d, source.Old)
		}
		for _, other := range others {
			if reused {
				doubt := "another declaration took the name " + source.Old + " over"
				s.addTarget(&target{Rename: source, file: other.file, decl: other, role: sourceDecl, doubt: doubt})
			}
		}
	}
}

func (f *file) sharesPackage(other *file) bool { return f.packageName() == other.packageName() }

// sourceName undoes the naming of a stub. It gives "" for a name that another suffix made.
func sourceName(stub, suffix string) string {
	if suffix == "" {
		return stub
	}
	if name, ok := strings.CutSuffix(strings.TrimRight(stub, "_"), suffix); ok {
		return name
	}
	return ""
}

// sourceFolder gives the folder of the source file that a stub file's header names.
func (s *search) sourceFolder(stubFile *file) *folder {
	rest, _ := stubFile.directive(model.HeaderPrefix)
	_, source, _ := strings.Cut(strings.TrimSpace(rest), " ")
	if unquoted, err := strconv.Unquote(source); err == nil {
		source = unquoted
	}
	if strings.HasPrefix(source, "../") {
		return s.folder(filepath.Dir(stubFile.folder.dir), false)
	}
	return stubFile.folder
}

func (s *search) addTarget(t *target) {
	s.targets[declared{t.decl.name.Pos(), t.Old}] = t
	s.words[t.Old] = append(s.words[t.Old], t)
	s.homes[t.file.folder] = true
	s.moves = s.moves || t.changesPackage()
}

// namedTargets gives the targets whose names are at the sites of a file.
func (s *search) namedTargets(f *file) []*target {
	names := map[string]bool{}
	for _, at := range f.sites {
		names[at.Name] = true
	}
	var targets []*target
	for _, name := range slices.Sorted(maps.Keys(names)) {
		targets = append(targets, s.words[name]...)
	}
	return targets
}
