package match

import (
	"cmp"
	"strings"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/stubfile"
)

// noOwner stands for the type of a method when that type is gone. No declaration has this name.
const noOwner = "?"

// stubTypes is what has become of the stub types outside the archive.
type stubTypes struct {
	// declarations holds the present name of each one's declaration, or noOwner.
	declarations map[stubType]string
	// inFile holds the same for one version of one file. The sides of a conflict may each have
	// given a name to another type.
	inFile map[fileType]string
	// claimed lists those names. The methods of a former namesake do not belong to such a type.
	claimed map[string]bool
}

type stubType struct {
	pkg  *model.Package
	name string
}

type fileType struct {
	file *model.StubFile
	name string
}

func (x *Identities) traceTypes(inv *inventory) stubTypes {
	types := stubTypes{declarations: map[stubType]string{}, inFile: map[fileType]string{}, claimed: map[string]bool{}}
	for _, old := range inv.stubs {
		if !IsType(old.Kind) || !old.IsLive() {
			continue
		}
		key := stubType{old.From, old.Name}
		if d := x.decls[old.ID]; d != nil {
			types.declarations[key] = d.Name
			types.inFile[fileType{old.File, old.Name}] = d.Name
			types.claimed[d.Name] = true
		} else if types.declarations[key] == "" {
			types.declarations[key] = noOwner
		}
	}
	return types
}

// subjectOf returns the declaration that a stub's name speaks of, under its type's present name.
func (x *Identities) subjectOf(old *OldStub) Name {
	if old.Kind != model.Method {
		return Name{Name: old.SourceName}
	}
	ownerID := ""
	if old.IsPromoted() {
		ownerID, _, _ = strings.Cut(old.ID, ".")
	}
	owner := x.ownerName(stubType{old.From, old.Owner}, ownerID, old.Entry, old.File)
	return Name{Owner: owner, Name: old.SourceName}
}

// ownerOf returns the present name of the source type that a person's method is on.
func (x *Identities) ownerOf(code *OwnCode) string {
	var entry *model.Entry
	if code.Entry != nil {
		entry = code.Entry.Entry
	}
	return x.ownerName(stubType{code.From, code.Owner}, "", entry, code.File)
}

// ownerName returns the present name of the source type behind a method's stub type. It goes by the
// type's id where the method has it, then by the type's stub, and last by the name.
func (x *Identities) ownerName(owner stubType, ownerID string, entry *model.Entry, f *model.StubFile) string {
	owner.name = typeNameIn(entry, owner.name)
	wentWithType := entry != nil && entry.Owner != ""
	if wentWithType {
		ownerID = entry.Owner
	}
	if d := x.decls[ownerID]; d != nil {
		return d.Name
	}
	name := stubfile.SourceName(owner.name, f.Suffix)
	known := cmp.Or(x.types.inFile[fileType{f, owner.name}], x.types.declarations[owner])
	if wentWithType {
		known = noOwner // a stub type that has the name now is another one
	}
	if known == "" || known == noOwner && !x.types.claimed[name] {
		return name
	}
	return known
}

// frozenTypes holds the names of the types whose stubs stay as they are.
type frozenTypes map[string]bool

// findFrozenTypes returns the types that cannot be worked out, and those that only they embed.
func findFrozenTypes(inv *inventory) frozenTypes {
	frozen := frozenTypes{}
	mirrored := map[string]bool{}
	for d := range inv.pkg.Decls {
		if d.Frozen {
			frozen[d.Name] = true
		} else if isMirrored(d) && IsType(d.Kind) {
			mirrored[d.Name] = true
		}
	}
	for before := 0; before < len(frozen); {
		before = len(frozen)
		for _, old := range inv.stubs {
			if !frozen[old.SourceName] {
				continue
			}
			for _, field := range old.Embedded {
				name := stubfile.SourceName(field, old.File.Suffix)
				if !mirrored[name] && inv.pkg.Declared[name] {
					frozen[name] = true
				}
			}
		}
	}
	return frozen
}

func (frozen frozenTypes) holds(d *model.Decl) bool {
	switch {
	case isMirrored(d):
		return false
	case d.Kind == model.Method:
		return frozen[d.Owner]
	}
	return IsType(d.Kind) && frozen[d.Name]
}
