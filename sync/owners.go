package sync

import (
	"strings"

	"github.com/autostub/autostub/internal/model"
)

// noOwner stands for the type of a method when that type is gone. No declaration has this name.
const noOwner = "?"

// oldName is a name in the stub files of one package.
type oldName struct {
	from        *planner
	owner, name string
}

// traceOwners finds the present name of the type that each old method was on.
func (p *planner) traceOwners() {
	types := p.traceTypes()
	for _, old := range p.olds {
		if old.Kind != model.Method {
			continue
		}
		ownerID, _, promoted := strings.Cut(old.id, ".")
		if !promoted {
			ownerID = ""
		}
		old.key.owner = p.ownerName(types, oldName{from: old.from, name: old.Owner}, ownerID, old.Entry, old.File)
	}
}

// stubTypes is what has become of the stub types outside the archive.
type stubTypes struct {
	declared map[oldName]string // the name of each one's declaration
	// claimed lists those names. The methods of a former namesake are none of such a type's business.
	claimed map[string]bool
}

func (p *planner) traceTypes() stubTypes {
	types := stubTypes{declared: map[oldName]string{}, claimed: map[string]bool{}}
	for _, old := range p.olds {
		if name := (oldName{from: old.from, name: old.Name}); isType(old.Kind) && old.live() {
			if d := p.claims[old.id]; d != nil {
				types.declared[name], types.claimed[d.Name] = d.Name, true
			} else if types.declared[name] == "" {
				types.declared[name] = noOwner
			}
		}
	}
	return types
}

func (p *planner) ownerName(types stubTypes, owner oldName, ownerID string, entry *model.Entry, f *model.StubFile) string {
	if entry != nil {
		owner.name = presentName(owner.name, entry)
		if entry.Owner != "" {
			ownerID, types.declared = entry.Owner, nil
		}
	}
	if d := p.claims[ownerID]; d != nil {
		return d.Name
	}
	name := model.SourceName(owner.name, f.Suffix)
	if known := types.declared[owner]; known != "" && (known != noOwner || types.claimed[name]) {
		return known
	} else if entry != nil && entry.Owner != "" && types.claimed[name] {
		return noOwner
	}
	return name
}
