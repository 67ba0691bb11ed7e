package match

import (
	"go/token"
	"slices"

	"github.com/autostub/autostub/internal/model"
)

// On demand, an edit moves to where its stub is asked for. But a body in store_stub_test.go may use
// a helper of store_test.go, and would break the build of the package from store_stub.go. Such an
// edit stays, and the ask is refused: then only the code that asked fails to compile, as it did before.

// stranded is a person's code that would move to where it cannot see a name that it uses.
type stranded struct {
	at      model.Place
	name    string // of the code
	missing string // the name that it uses
	to      model.Placement

	// It moves either with the stub of a declaration, or as a helper.
	subject string
	helper  *OwnCode
}

// refuseAsks refuses the asks that strand some code in the present placement, and returns a warning
// for each piece of code. If it returns any, the placement has to start over.
func (p *placer) refuseAsks() []model.Note {
	pieces := p.findStranded()
	if len(pieces) == 0 {
		return nil
	}
	settled := p.places
	defer func() { p.places = settled }()

	var notes []model.Note
	for i, ask := range model.Private(p.pkg).Asks {
		if ask.Internal || p.refused[i] || p.isServed(ask) {
			continue
		}
		// What does this ask move by itself?
		p.reset(settled.moves)
		p.need(ask.Name, ask.Where)
		p.placeTheRest()
		for _, piece := range pieces {
			needed := p.places.stubs[piece.subject] | p.helperUsers[piece.helper]
			if needed&piece.to != 0 {
				p.refused[i] = true
				notes = append(notes, piece.note(ask))
			}
		}
	}
	return notes
}

func (s stranded) note(ask model.Ask) model.Note {
	where, remedy := "outside a test file", "move that into this file"
	if s.to == model.InSubPackage {
		where, remedy = "in the sub-package", "move that into this file, or export it from the source"
	}
	return model.NewNote(model.Warning, "edit-cannot-move", s.at,
		"%s is not written %s, since your code in %s uses %s, which is out of reach there; %s",
		ask.Name, where, s.name, s.missing, remedy)
}

// isServed reports whether what an ask names is in its place already. Code that compiles relies on it.
func (p *placer) isServed(ask model.Ask) bool {
	hasStub := slices.ContainsFunc(p.oldStubs[ask.Name], func(old *OldStub) bool {
		return p.placeNow(old.From, old.File) == ask.Where
	})
	return hasStub || slices.ContainsFunc(p.helpers[ask.Name], func(helper *OwnCode) bool {
		return p.placeNow(helper.From, helper.File) == ask.Where
	})
}

func (p *placer) findStranded() []stranded {
	var pieces []stranded
	add := func(piece stranded, from *model.Package, f *model.StubFile, codes ...*model.Code) {
		piece.missing = p.lostByMove(from, f, piece.to, codes...)
		if piece.missing != "" {
			pieces = append(pieces, piece)
		}
	}
	for _, old := range p.inv.stubs {
		if old.Edited() && !p.endsInArchive(old) {
			piece := stranded{at: old.Place(), name: old.FullName(), to: p.ofStub(old, p.places), subject: p.subjects[old]}
			add(piece, old.From, old.File, ownCodeOf(old)...)
		}
	}
	for _, code := range p.inv.code {
		if code.Entry != nil || len(code.Names) == 0 {
			continue
		}
		at := model.Place{Path: code.File.Path, Line: code.Line}
		piece := stranded{at: at, name: code.Names[0], to: p.places.code[code], subject: p.stubTypeOf(code), helper: code}
		add(piece, code.From, code.File, code.Code)
	}
	return pieces
}

// lostByMove returns a name that code in a file can use but could not in another place, or "".
func (p *placer) lostByMove(from *model.Package, f *model.StubFile, to model.Placement, codes ...*model.Code) string {
	now := p.placeNow(from, f)
	// What comes from another package or from the sub-package has other names in sight anyway.
	staysInReach := to == now || to == model.InTest || now == model.InSubPackage
	if !p.pkg.Settings.OnDemand || from != p.pkg || staysInReach {
		return ""
	}
	seen := map[*OwnCode]bool{}
	for i := 0; i < len(codes); i++ {
		for _, name := range freeNames(codes[i]) {
			if p.isOutOfReach(name, to) {
				return name
			}
			// A helper in a stub file comes along, so what it uses counts too.
			for _, helper := range p.helpers[name] {
				if !seen[helper] {
					seen[helper] = true
					codes = append(codes, helper.Code)
				}
			}
		}
	}
	return ""
}

// isOutOfReach reports whether the package has a name that an ordinary file, or the sub-package, cannot use.
func (p *placer) isOutOfReach(name string, from model.Placement) bool {
	isHidden := from == model.InSubPackage && !token.IsExported(name)
	if p.pkg.Declared[name] {
		return isHidden
	}
	if p.pkg.Home.Taken[name] {
		return true // a test declares it
	}
	return slices.ContainsFunc(p.oldStubs[name], func(old *OldStub) bool {
		return isHidden || p.decls[p.subjects[old]][0].File.Test
	})
}

// ownCodeOf returns the parts of a stub that a person may have written. Some may be nil.
func ownCodeOf(old *OldStub) []*model.Code {
	codes := []*model.Code{old.Body, old.ValueType}
	for _, field := range old.Fields {
		codes = append(codes, field.Code)
	}
	return codes
}

// freeNames returns the names that code uses without declaring them.
func freeNames(code *model.Code) []string {
	if code == nil {
		return nil
	}
	var names []string
	for _, ref := range code.Refs {
		if ref.Kind == model.Free || ref.Kind == model.Selected {
			names = append(names, ref.Name)
		}
	}
	return names
}
