// Package match decides which old stub belongs to which declaration, and what becomes of all else
// that the stub files hold. It changes nothing that it is given.
//
// [Project] works in steps, each of which takes the results of the earlier ones:
//
//	inventory   lists what the stub files hold
//	relocation  hands old stubs to the package that their marker has moved to
//	identity    gives each declaration its id, by the ranked rules
//	placement   settles which stubs are wanted, and where
//	pairing     lists the wanted stubs, offers each old one to one of them, and settles its fate
package match

import (
	"slices"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/parallel"
)

// Package is all that was decided for one package.
type Package struct {
	*model.Package
	Identities *Identities
	// Targets has one entry for each package that its stubs are written to.
	Targets []*Target
	// HasCrossPackageMoves is set if it gives stubs to another package, or gets some.
	HasCrossPackageMoves bool
	Notes                []model.Note
}

// Target holds the stubs of a package that go to one Home, and the old items that go with them.
type Target struct {
	*model.Package // as that Home needs it

	Stubs    []*Stub            // the wanted ones: types first, then the others in source order
	Families map[string]*Family // by the name of the source's type

	OldStubs []*StubMatch
	OwnCode  []*CodeMatch
	Entries  []*EntryMatch
	// OldFiles are those whose own comments and imports stay here, or come here.
	OldFiles []*model.StubFile

	Skips []Skip
	Notes []model.Note

	selection selection
	byDecl    map[*model.Decl]*Stub
	goneTypes map[stubType]*StubMatch
}

// Skip is a declaration or method that gets no stub, although the settings ask for one.
type Skip struct {
	model.Place
	Name, Why string
}

// StubOf returns the stub of a declaration, or nil.
func (t *Target) StubOf(d *model.Decl) *Stub { return t.byDecl[d] }

// HasOwnCode reports whether the old items hold anything that a person wrote.
func (t *Target) HasOwnCode() bool {
	return len(t.OwnCode) > 0 || slices.ContainsFunc(t.OldStubs, func(old *StubMatch) bool { return old.Edited() })
}

// IsTestFile reports whether the stubs' placement takes the rest of an old file to a test file.
func (t *Target) IsTestFile(f *model.StubFile) bool { return t.selection.fileInTest(f) }

// Project matches the packages of a run, none of which may be broken. With clean, the archive
// entries that do not come back are dropped.
func Project(packages []*model.Package, clean bool) []*Package {
	inventories := parallel.Map(packages, takeInventory)
	inventories, moveNotes := relocate(inventories)

	identities := parallel.Map(inventories, identify)
	selections := make([]selection, len(packages))
	parallel.Each(len(packages), func(i int) { selections[i] = place(inventories[i], identities[i]) })
	ids := newIDIndex(packages, identities, selections)

	results := make([]*Package, len(packages))
	parallel.Each(len(packages), func(i int) {
		result := &Package{
			Package:              packages[i],
			Identities:           identities[i],
			HasCrossPackageMoves: inventories[i].hasCrossPackageMoves,
			Notes:                slices.Concat(moveNotes[packages[i]], identities[i].notes, selections[i].notes),
		}
		for _, part := range selections[i].split(inventories[i], identities[i]) {
			result.Targets = append(result.Targets, pair(part, identities[i], ids, clean))
		}
		results[i] = result
	})
	return results
}

// Wants reports whether a declaration of the package gets a stub in any place.
func (p *Package) Wants(d *model.Decl) bool { return p.Targets[0].selection.wantsAnywhere(d) }

// IsSkipped reports whether a declaration should have a stub, but cannot.
func (p *Package) IsSkipped(d *model.Decl) bool { return p.Targets[0].selection.isSkipped(d) }

// IsDueMarker reports whether a declaration gets a marker even if nobody has edited its stub.
func (p *Package) IsDueMarker(d *model.Decl) bool { return p.Targets[0].selection.isDueMarker(d) }

// Name names a declaration within its package.
type Name struct{ Owner, Name string }

func nameOf(d *model.Decl) Name { return Name{Owner: d.Owner, Name: d.Name} }

// IsType reports whether a kind is that of a type.
func IsType(kind model.Kind) bool { return kind&(model.Interface|model.Concrete) != 0 }

func isValue(kind model.Kind) bool { return kind&(model.Var|model.Const) != 0 }

// compatible reports whether an edit of one kind of stub can serve another.
func compatible(a, b model.Kind) bool { return IsType(a) == IsType(b) && isValue(a) == isValue(b) }

// isMirrored reports whether any Home of its package could have a stub of a declaration.
func isMirrored(d *model.Decl) bool { return d.Mirrored || d.Twin != nil && d.Twin.Mirrored }

// find returns the first element that passes a test, or nil.
func find[T any](list []*T, test func(*T) bool) *T {
	for _, element := range list {
		if test(element) {
			return element
		}
	}
	return nil
}

// filter returns a new list of the elements that pass a test.
func filter[T any](list []T, test func(T) bool) []T {
	var passed []T
	for _, element := range list {
		if test(element) {
			passed = append(passed, element)
		}
	}
	return passed
}
