package sync

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/autostub/autostub/internal/model"
)

// listRenames notes what becomes of every name in the old stub files, for the person's code and
// for the tests that use it.
func (p *planner) listRenames() {
	p.renamed, p.renamedTypes = map[oldName]string{}, map[string]string{}
	p.livesOn = map[oldName]*oldStub{}
	p.announceHelpers()
	counted := map[*stub]bool{}
	for _, old := range p.olds {
		s := old.taker
		switch {
		case old.Entry != nil && s != nil && old.Owner == "":
			p.remember(oldName{from: old.from, name: old.Name}, s.name, false)
		case old.Entry != nil || old.own != nil && s == nil || s != nil && s.frozen:
		case s == nil:
			p.rename(old, old.Name, "")
			p.rename(old, old.Hook.Name, "")
		default:
			if p.renameTo(old, s) && !counted[s] {
				counted[s] = true
				p.result.counts.Renamed++
			}
		}
	}
}

// announceHelpers tells of the person's own declarations that go out of reach with their file.
func (p *planner) announceHelpers() {
	for _, own := range p.chunks {
		for _, name := range own.Names {
			if own.Owner == "" && own.stays() && p.relocates(own.File) {
				p.announce(own.from, own.File, model.Rename{Old: name, New: name})
			}
		}
	}
}

// relocates reports whether what an old file declares goes to another package, or into a test file.
func (p *planner) relocates(f *model.StubFile) bool {
	return filepath.Dir(f.Path) != p.Home.Dir || p.becomesTest(f)
}

func (p *planner) becomesTest(f *model.StubFile) bool {
	return strings.HasSuffix(p.Settings.FileSuffix, "_test.go") && !strings.HasSuffix(f.Path, "_test.go")
}

// renameTo reports whether the stub's own name changes.
func (p *planner) renameTo(old *oldStub, s *stub) bool {
	if (old.Kind == model.Method) != (s.kind == model.Method) || s.owner != nil && p.families[old.key.owner] != s.family && !p.inheritedBy(old, s) {
		// No new name can mend a use of a method that has left its type.
		p.rename(old, old.Name, "")
		p.rename(old, old.Hook.Name, "")
		return false
	}
	hook := s.hook
	if s.via != nil {
		hook = s.via.hook
	}
	p.livesOn[oldName{old.from, old.Owner, old.Name}] = old
	p.rename(old, old.Name, s.name)
	p.rename(old, old.Hook.Name, hook)
	if isType(s.kind) {
		if old.key.name != s.decl.Name {
			p.renamedTypes[old.key.name] = s.decl.Name
		}
		p.announceLostFields(old, s)
		if old.Field != "" && old.Field != s.family.field {
			p.renamed[oldName{old.from, old.Name, old.Field}] = s.family.field
			p.announce(old.from, old.File, model.Rename{Owner: old.Name, Old: old.Field, New: s.family.field})
		}
	}
	return old.Name != s.name && (s.member == nil || s.needed)
}

// announceLostFields lists the mirrored fields that go. Fields have no markers, so none is renamed.
func (p *planner) announceLostFields(old *oldStub, s *stub) {
	for _, name := range old.Mirrored {
		if !slices.ContainsFunc(s.decl.Members, func(m *model.Member) bool { return m.Name == name && m.Wanted }) {
			p.announce(old.from, old.File, model.Rename{Owner: old.Name, Old: name})
		}
	}
}

// inheritedBy reports whether the type that an old method was on still has it, by promotion.
func (p *planner) inheritedBy(old *oldStub, s *stub) bool {
	f := p.families[old.key.owner]
	return f != nil && f.taken[s.name]
}

func (p *planner) rename(old *oldStub, from, to string) {
	if from == "" {
		return
	}
	if to != "" {
		p.remember(oldName{old.from, old.Owner, from}, to, old.live() && !old.File.Spare)
	}
	if from != to || old.Owner == "" && p.relocates(old.File) {
		p.announce(old.from, old.File, model.Rename{Owner: old.Owner, Old: from, New: to, Reused: p.isReused(old, from), Origin: originOf(old)})
	}
}

// isReused reports whether the name that an old stub or its hook gives up means something after the run.
func (p *planner) isReused(old *oldStub, name string) bool {
	if old.Owner == "" {
		return filepath.Dir(old.File.Path) == old.from.Home.Dir && old.from.names[name]
	}
	if old.taker == nil || old.taker.family == nil {
		return false
	}
	// The hooks of promoted methods are not among the type's own names.
	taken := old.taker.family.taken
	return taken[name] || name == hookName(old.Name) && taken[old.Name]
}

func (p *planner) remember(name oldName, now string, sure bool) {
	if sure || p.renamed[name] == "" {
		p.renamed[name] = now
	}
}

// announce adds to a rename where its subject is, and where it goes.
func (p *planner) announce(from *planner, f *model.StubFile, r model.Rename) {
	if f.Spare {
		return
	}
	r.Dir, r.Package = filepath.Dir(f.Path), from.pathOf(f)
	if r.New != "" && r.Dir != p.Home.Dir {
		r.NewPackage, r.NewPackageName = p.Home.Path, p.Home.Name
	}
	r.IntoTest = r.New != "" && r.Owner == "" && p.becomesTest(f)
	p.result.renames = append(p.result.renames, r)
}

// typeNow gives the present name of a source type, as far as markers tell.
func (p *planner) typeNow(name string) string {
	if now := p.renamedTypes[name]; now != "" {
		return now
	}
	return name
}
