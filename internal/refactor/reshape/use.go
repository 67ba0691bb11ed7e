package reshape

import (
	"errors"
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/refactor/evidence"
	"github.com/autostub/autostub/internal/refactor/rewrite"
	"github.com/autostub/autostub/internal/signature"
)

// use is one place that depends on a target's signature.
type use struct {
	*rewrite.File
	pass      *pass
	target    *target
	change    signature.Change
	signature *types.Signature // the new one
	hook      hook             // for a link of a chain

	pos, end token.Pos
	stack    []ast.Node // from the top-level declaration inwards
	what     string     // for a message
	// rewrite makes the edits. They are undone if it returns an error, which says why.
	rewrite func(*use) error

	isEdited bool
	// isAmbiguous is set if its text fits both signatures, so that only its history can tell.
	isAmbiguous bool
	notes       []model.Note
	literal     *ast.FuncLit // the func that it rewrites, if that is in a variable
}

var (
	// errFits is no trouble: the use is written for the new signature already.
	errFits        = errors.New("it fits the new signature")
	errFitsNeither = errors.New("it fits neither")
	errUnclear     = errors.New("it is not clear which old value is which new one")
)

// changeFor returns the change that a file has to follow. A rewound one has more to make up.
func (p *pass) changeFor(f *rewrite.File, t *target) signature.Change {
	if earlier, ok := p.rewound[f.Path]; ok {
		return earlier.Changes[t.Origin.ID]
	}
	return t.Change
}

// refuse makes the use one that is only named. Nothing shows which signature it is written for, so
// it is named even where a rewound file is back at the old one.
func (u *use) refuse(why error) *use {
	if u.change.KeepsPositions() {
		u.change = u.target.Change
	}
	if u.change.KeepsPositions() {
		return nil
	}
	u.rewrite = func(*use) error { return why }
	return u
}

// once sees to it that a change reaches a use once. It takes the outcome of the rewrite, and
// returns the final one.
func (u *use) once(err error) error {
	hasEffect := u.isEdited || err != nil
	if !hasEffect || errors.Is(err, errFits) {
		return err
	}
	if u.target.hasRival {
		return errors.New("the stub file has two old signatures, from a merge")
	}
	if _, isRewound := u.pass.rewound[u.Path]; isRewound || !u.isAmbiguous {
		return err
	}
	at := evidence.Use{Path: u.Path, Text: u.File.File.Text(), Offset: u.pass.Offset(u.pos)}
	switch u.pass.progress.OfReshape(u.target.Reshape, at) {
	case evidence.Followed:
		return errFits
	case evidence.Unknown:
		return errors.New(evidence.Undecided)
	case evidence.Pending:
	}
	return err
}

// fitness says which versions of the parameters or the results a list in a test can be written for.
type fitness struct{ old, new bool }

// isPending reports whether a list has yet to follow. Its length tells if it can, and then its types.
// A list that keeps its order is always pending, and its values are looked at one by one.
func (u *use) isPending(s side, byLength fitness, byTypes func() fitness) (bool, error) {
	fit := byLength
	if s.IsIdentity() {
		return false, nil
	}
	if fit.old && fit.new && !s.InPlace() {
		fit = byTypes()
		if fit.old && fit.new {
			u.isAmbiguous = true
		}
	}
	switch {
	case fit.old && s.Unclear:
		return false, errUnclear
	case fit.old:
		return true, nil
	case fit.new:
		u.pass.progress.Note(u.Path, evidence.Followed)
		return false, nil
	}
	return false, errFitsNeither
}

func (u *use) replace(node ast.Node, text string) { u.replaceRange(node.Pos(), node.End(), text) }

func (u *use) replaceRange(start, end token.Pos, text string) {
	if text != u.Original(start, end) {
		u.Replace(start, end, text)
		u.isEdited = true
	}
}

func (u *use) insert(at token.Pos, text string) { u.replaceRange(at, at, text) }

// relist rewrites a list, unless it has these items already.
func (u *use) relist(list rewrite.List, items []rewrite.Item) {
	isSame := slices.EqualFunc(list.Items, items, func(old rewrite.Span, item rewrite.Item) bool {
		return u.TextIn(old) == item.Text
	})
	if !isSame {
		u.replaceRange(list.Start, list.End, u.Relist(list, items))
	}
}

func (u *use) note(level model.Level, code string, at token.Pos, format string, args ...any) {
	u.notes = append(u.notes, model.NewNote(level, code, u.Place(at), format, args...))
}
