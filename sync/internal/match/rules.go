package match

import "github.com/autostub/autostub/internal/model"

// Rule is one reason to take an old stub for the stub of a declaration.
type Rule struct {
	Name     string
	Evidence string // what it goes by, as a clause that follows "because"
	// ByName is set if no marker backs the rule. Another declaration may have taken the name.
	ByName bool

	// identify gives ids to the declarations that have none yet.
	identify func(*identifier)
	// pair returns the new stub for an old one, or nil.
	pair func(*pairer, *StubMatch) *Stub
}

// Rules holds all the rules, the surest first. What one rule has matched, no later rule takes away.
// docs/architecture.md has the same table, and a test keeps the two in step.
var Rules = []*Rule{
	otherPackage,
	{
		Name:     "marker-name-file",
		Evidence: "the declaration has the stub's marker, name and file",
		identify: byMarker(hasSameName, isInSameFile),
	},
	markerAndName,
	{
		Name:     "list-position",
		Evidence: "the name has the old one's position in a marked list of names",
		identify: (*identifier).byListPosition,
	},
	{
		Name:     "marker",
		Evidence: "the declaration has the stub's marker, or had it before it slid",
		identify: (*identifier).byMarkerAlone,
	},
	{
		Name:     "name-file",
		Evidence: "the declaration has the stub's name and file",
		ByName:   true,
		identify: byName(isLive, isInSameFile),
	},
	{
		Name:     "name",
		Evidence: "the declaration has the stub's name",
		ByName:   true,
		identify: byName(isLive, canHaveStub),
	},
	{
		Name:     "archived-edit-file",
		Evidence: "the declaration has the name and file of an archived edit",
		ByName:   true,
		identify: byName(canGetStub, isEdited, isInSameFile),
	},
	{
		Name:     "archived-edit",
		Evidence: "the declaration has the name of an archived edit",
		ByName:   true,
		identify: byName(canGetStub, isEdited),
	},
	{
		Name:     "only-method",
		Evidence: "the stub's type has one method, on its marked line, with the stub's signature",
		identify: (*identifier).byOnlyMethod,
	},
	{
		Name:     "archived",
		Evidence: "the declaration has the name of an archived stub",
		ByName:   true,
		identify: byName(canGetStub),
	},
	{
		Name:     "inherited",
		Evidence: "the stub's type inherits the method with the stub's id",
		pair:     (*pairer).inheritedMethod,
	},
	{
		Name:     "other-type",
		Evidence: "a method of another type has the stub's id",
		pair:     (*pairer).stubWithID,
	},
	leftover,
}

var (
	// otherPackage is applied by relocate. The other rules then find the declaration there.
	otherPackage = &Rule{
		Name:     "other-package",
		Evidence: "the stub's marker is in another package, which has no stub for it",
	}
	// markerAndName also keeps apart the old stubs of two declarations that have one marker.
	markerAndName = &Rule{
		Name:     "marker-name",
		Evidence: "the declaration has the stub's marker and name",
		identify: byMarker(hasSameName),
	}
	// leftover is applied by pairLeftovers, once all ids have had their turn.
	leftover = &Rule{
		Name:     "leftover",
		Evidence: "no declaration has the stub's id, and one with its name lacks a stub",
		ByName:   true,
	}
)

// condition is something that a rule asks of a declaration and an old stub.
type condition func(d *model.Decl, old subject) bool

func hasSameName(d *model.Decl, old subject) bool  { return old.name == nameOf(d) }
func isInSameFile(d *model.Decl, old subject) bool { return old.File.Source == d.File.Path }
func isLive(_ *model.Decl, old subject) bool       { return old.IsLive() }
func isEdited(_ *model.Decl, old subject) bool     { return old.Edited() }
func canGetStub(d *model.Decl, _ subject) bool     { return isMirrored(d) }

// canHaveStub also holds for a frozen declaration, which keeps the stub that it has.
func canHaveStub(d *model.Decl, old subject) bool { return isMirrored(d) || old.frozen.holds(d) }

func allHold(conditions []condition, d *model.Decl, old subject) bool {
	for _, holds := range conditions {
		if !holds(d, old) {
			return false
		}
	}
	return compatible(old.Kind, d.Kind)
}
