package signature

import (
	"slices"
	"strings"
)

// TypeHistory says what became of declared types since the old signature was written. A nil func
// knows of no change.
type TypeHistory struct {
	// Now returns the name that a marker shows a type to have, or else the same name.
	Now func(Name) Name
	// IsGone reports whether nothing is declared under a name any more.
	IsGone func(Name) bool
	// Existed reports whether a name is known to have been declared before.
	Existed func(Name) bool
}

// Compare pairs the positions of two signatures: by name, then by type, then by a near type
// (pointer, number, renamed) that only one of each side has.
//
// If a position goes while another comes, it may have been given a new type. One of each pair up
// as [Retyped], and more leave the pairing unclear. A context or an error is always taken as added.
func Compare(old, now Signature, history TypeHistory) Change {
	c := &comparison{history: history}
	c.addMarkedRenames(old)
	c.addGuessedRenames(old.Params, now.Params)
	c.addGuessedRenames(old.Results, now.Results)
	return Change{
		Old:     old,
		New:     now,
		Params:  pair(c.renamed(old.Params), now.Params),
		Results: pair(c.renamed(old.Results), now.Results),
		Renames: c.renames,
	}
}

// comparison collects the renamed types of one signature.
type comparison struct {
	history TypeHistory
	renames []TypeRename
}

func (c *comparison) now(name Name) Name {
	for _, rename := range c.renames {
		if rename.Old == name {
			return rename.New
		}
	}
	return name
}

func (c *comparison) renamed(params []Param) []Param {
	params = slices.Clone(params)
	for i := range params {
		params[i].Type = params[i].Type.Renamed(c.now)
	}
	return params
}

func (c *comparison) addMarkedRenames(old Signature) {
	if c.history.Now == nil {
		return
	}
	for _, param := range slices.Concat(old.Params, old.Results) {
		for _, name := range param.Type.names {
			if now := c.history.Now(name); now != c.now(name) {
				c.renames = append(c.renames, TypeRename{Old: name, New: now})
			}
		}
	}
}

// addGuessedRenames looks at the positions that pair by name, and at those that pair with nothing.
func (c *comparison) addGuessedRenames(old, now []Param) {
	p := newPairer(c.renamed(old), now)
	p.byName()
	p.byType()
	mayBeRenamed := func(a, b Type) bool { return len(c.guess(a, b)) > 0 }
	p.byRelation(mayBeRenamed)
	p.byPlace(mayBeRenamed)
	for i, j := range p.from {
		if j >= 0 {
			c.renames = append(c.renames, c.guess(old[j].Type.Renamed(c.now), now[i].Type)...)
		}
	}
}

// guess returns the renames that would make one type the other, or nil if there are none. The type
// may have become a pointer or a list as well: its old name is gone all the same.
func (c *comparison) guess(old, now Type) []TypeRename {
	const wrappers = "*[]."
	isAlike := strings.TrimLeft(old.shape, wrappers) == strings.TrimLeft(now.shape, wrappers)
	if !isAlike || c.history.IsGone == nil {
		return nil
	}
	var renames []TypeRename
	for i, from := range old.names {
		to := now.names[i]
		if from == to {
			continue
		}
		existed := c.history.Existed != nil && c.history.Existed(to)
		if existed || !c.history.IsGone(from) {
			return nil
		}
		rename := TypeRename{Old: from, New: to, Guessed: true}
		if !slices.Contains(renames, rename) {
			renames = append(renames, rename)
		}
	}
	return renames
}

// pairer pairs one list of positions, in steps from the surest evidence to the weakest.
type pairer struct {
	old, now []Param
	from     []int
}

func newPairer(old, now []Param) *pairer {
	return &pairer{old: old, now: now, from: slices.Repeat([]int{-1}, len(now))}
}

func pair(old, now []Param) Pairing {
	p := newPairer(old, now)
	p.byName()
	if p.onlyNamesMoved() {
		p = newPairer(old, now)
	}
	p.byType()
	p.byRelation(isNear)

	olds, news := p.unpaired()
	newcomers := slices.DeleteFunc(slices.Clone(news), func(i int) bool {
		return now[i].Type.IsContext() || now[i].Type.IsError()
	})
	unclear := len(olds) > 0 && len(newcomers) > 0
	if len(olds) == 1 && len(newcomers) == 1 && !p.hasLookalikes() {
		p.from[newcomers[0]] = olds[0]
		unclear = false
	}
	return p.result(unclear || p.hasLookalikes())
}

func (p *pairer) result(unclear bool) Pairing {
	pairing := Pairing{From: p.from, Fits: make([]Fit, len(p.now)), Unclear: unclear}
	pairing.Removed, _ = p.unpaired()
	for i, j := range p.from {
		pairing.Fits[i] = Added
		if j >= 0 {
			pairing.Fits[i] = fitOf(p.old[j].Type, p.now[i].Type)
		}
	}
	return pairing
}

func fitOf(old, now Type) Fit {
	switch {
	case old.Equal(now):
		return Same
	case now.pointsTo(old):
		return ToPointer
	case old.pointsTo(now):
		return FromPointer
	case old.IsNumber() && now.IsNumber():
		return Number
	}
	return Retyped
}

func isNear(old, now Type) bool {
	fit := fitOf(old, now)
	return fit != Same && fit != Retyped
}

// unpaired returns the old and the new positions that have no partner yet.
func (p *pairer) unpaired() (olds, news []int) {
	for j := range p.old {
		if !slices.Contains(p.from, j) {
			olds = append(olds, j)
		}
	}
	for i, j := range p.from {
		if j < 0 {
			news = append(news, i)
		}
	}
	return olds, news
}

// byName also knows the name that a stub gave a trailing underscore, to avoid a clash.
func (p *pairer) byName() {
	p.byNameAs(func(name string) string { return name })
	p.byNameAs(func(name string) string { return strings.TrimRight(name, "_") })
}

func (p *pairer) byNameAs(spell func(oldName string) string) {
	for i, param := range p.now {
		if p.from[i] >= 0 || param.Name == "" || param.Name == "_" {
			continue
		}
		j := slices.IndexFunc(p.old, func(old Param) bool { return spell(old.Name) == param.Name })
		if j >= 0 && !slices.Contains(p.from, j) {
			p.from[i] = j
		}
	}
}

// onlyNamesMoved reports whether the types stand as they did, while the names pair unlike types, as
// when (a int, b string) becomes (b int, a string).
func (p *pairer) onlyNamesMoved() bool {
	sameTypes := slices.EqualFunc(p.old, p.now, func(a, b Param) bool { return a.Type.Equal(b.Type) })
	return sameTypes && slices.Contains(p.result(false).Fits, Retyped)
}

// byType pairs, in order, the rest of each type of which both sides have equally many left.
func (p *pairer) byType() {
	for _, param := range p.now {
		olds, news := p.unpaired()
		olds = slices.DeleteFunc(olds, func(j int) bool { return !p.old[j].Type.Equal(param.Type) })
		news = slices.DeleteFunc(news, func(i int) bool { return !p.now[i].Type.Equal(param.Type) })
		if len(olds) != len(news) {
			continue
		}
		for k, i := range news {
			p.from[i] = olds[k]
		}
	}
}

// byRelation pairs two positions if neither is related to any other that is left.
func (p *pairer) byRelation(related func(old, now Type) bool) {
	olds, news := p.unpaired()
	// A position that may be one of several of its own type is not free for a weaker match.
	candidate := func(j, i int) bool {
		return related(p.old[j].Type, p.now[i].Type) || p.old[j].Type.Equal(p.now[i].Type)
	}
	for _, i := range news {
		partners := slices.DeleteFunc(slices.Clone(olds), func(j int) bool { return !candidate(j, i) })
		if len(partners) != 1 {
			continue
		}
		j := partners[0]
		hasRival := slices.ContainsFunc(news, func(other int) bool { return other != i && candidate(j, other) })
		if !hasRival && related(p.old[j].Type, p.now[i].Type) {
			p.from[i] = j
		}
	}
}

// byPlace pairs related positions that stand at the same place in lists of the same length.
func (p *pairer) byPlace(related func(old, now Type) bool) {
	if len(p.old) != len(p.now) {
		return
	}
	olds, news := p.unpaired()
	for _, i := range news {
		if slices.Contains(olds, i) && related(p.old[i].Type, p.now[i].Type) {
			p.from[i] = i
		}
	}
}

// hasLookalikes reports whether both sides have a type left, as in (bool) against (bool, bool).
func (p *pairer) hasLookalikes() bool {
	olds, news := p.unpaired()
	for _, j := range olds {
		if slices.ContainsFunc(news, func(i int) bool { return p.now[i].Type.Equal(p.old[j].Type) }) {
			return true
		}
	}
	return false
}
