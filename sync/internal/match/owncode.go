package match

import (
	"slices"

	"github.com/autostub/autostub/internal/stubfile"
)

// CodeMatch is what becomes of a person's declaration or comment.
type CodeMatch struct {
	*OwnCode
	Fate   Fate // Kept, or Moved out of the archive, or Archived; Dropped if its entry is erased
	InTest bool // it goes to a test file, whatever the settings say

	// These are set for a method on a stub type.
	Family  *Family    // nil if the type has no stub now
	OldType *StubMatch // the type's old stub, if the method is not in the archive
	// Superseded is set for an archived method whose type is back with another of its name.
	Superseded bool
}

// Stays reports whether the code is in the new stub files, outside their archives.
func (c *CodeMatch) Stays() bool { return c.Fate == Kept || c.Fate == Moved }

// matchOwnCode tells the stubs without a marker from the person's code, and finds the stub type of
// each method that a person wrote. One whose type has no stub any more goes to the archive with it,
// and comes back with it.
func (p *pairer) matchOwnCode(all []*OwnCode) {
	isStub := map[*OwnCode]bool{}
	oldTypes := map[stubType]*StubMatch{}
	p.OldStubs = filter(p.OldStubs, func(old *StubMatch) bool { return old.AsCode == nil || old.To != nil })
	for _, old := range slices.Backward(p.OldStubs) {
		if old.AsCode != nil {
			isStub[old.AsCode] = true
		}
		if IsType(old.Kind) && old.Entry == nil {
			oldTypes[stubType{old.From, old.Name}] = old
		}
	}
	for _, code := range all {
		if isStub[code] {
			continue
		}
		c := &CodeMatch{OwnCode: code, Fate: Kept, InTest: p.selection.codeInTest(code)}
		p.OwnCode = append(p.OwnCode, c)
		switch {
		case code.Entry != nil:
			p.matchArchivedMethod(c)
		case code.Owner != "":
			p.matchMethod(c, oldTypes[stubType{code.From, code.Owner}])
		}
		if c.Family != nil && len(code.Names) > 0 {
			c.InTest = c.Family.Variants[0].InTest
			c.Family.add(code.Names[0])
		}
	}
}

func (p *pairer) matchMethod(c *CodeMatch, oldType *StubMatch) {
	c.OldType = oldType
	switch name := stubfile.SourceName(c.Owner, c.File.Suffix); {
	case oldType != nil && oldType.To != nil:
		c.Family = oldType.To.Family
	case oldType != nil:
		c.Fate = Archived
	case name != c.Owner && !p.Home.Taken[c.Owner]:
		c.Family = p.Families[name] // the type's stub was deleted by hand
	}
}

func (p *pairer) matchArchivedMethod(c *CodeMatch) {
	c.Fate = Archived
	family := p.Families[p.ids.ownerOf(c.OwnCode)]
	if c.Owner == "" || family == nil {
		return
	}
	if slices.ContainsFunc(c.Names, family.declares) {
		c.Superseded = true
		return
	}
	c.Fate, c.Family = Moved, family
}

// declares reports whether a type's stub already has a field or a method with a name.
func (f *Family) declares(name string) bool {
	return f.Own[name] || slices.ContainsFunc(f.Variants, func(s *Stub) bool {
		inherited := s.Promoted[name]
		return s.method(name) != nil || inherited != nil && inherited.IsEdited()
	})
}

// add gives a type a method of the person's. It overrides an inherited one, whose edit, as after a
// merge, then has no place.
func (f *Family) add(name string) {
	f.Own[name] = true
	for _, s := range f.Variants {
		inherited := s.Promoted[name]
		if inherited == nil || !inherited.IsEdited() {
			continue
		}
		for _, old := range inherited.Candidates {
			old.To, old.Rule, old.Superseded = nil, nil, false
		}
		delete(s.Promoted, name)
	}
}
