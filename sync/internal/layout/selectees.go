package layout

// selectee is what a selector with some name finds on a stub type, by Go's rules of promotion.
type selectee struct {
	depth     int
	ambiguous bool
	method    *Stub // the method, or the one whose hook it is; nil for a field
	isHook    bool
	byHand    bool // the person wrote it
}

// isMirroredMethod reports whether the selector is legal and finds a method of the source.
func (found selectee) isMirroredMethod() bool {
	if found.method == nil || found.isHook || found.ambiguous {
		return false
	}
	return found.method.Decl != nil || found.method.Member != nil
}

// selectees holds a type's selectors. Those that it gets from its one embedded stub may be left there.
type selectees struct {
	byName map[string]selectee
	below  *selectees // nil if byName has them all
	links  int        // how many are below
}

// above returns the selectors of a type that only embeds t's.
func (t *selectees) above() *selectees {
	return &selectees{byName: map[string]selectee{}, below: t, links: t.links + 1}
}

func (t *selectees) find(name string) (selectee, bool) {
	for depth := 0; t != nil; depth++ {
		if found, ok := t.byName[name]; ok {
			found.depth += depth
			return found, true
		}
		t = t.below
	}
	return selectee{}, false
}

// all returns every selector by name. The caller must not change the map.
func (t *selectees) all() map[string]selectee {
	if t.below == nil {
		return t.byName
	}
	all := map[string]selectee{}
	for depth := 0; t != nil; depth++ {
		for name, found := range t.byName {
			if _, isHidden := all[name]; !isHidden {
				found.depth += depth
				all[name] = found
			}
		}
		t = t.below
	}
	return all
}

// promote merges what the embedded types offer. The shallowest wins, and two at one depth are ambiguous.
func promote(offers []map[string]selectee) map[string]selectee {
	size := 0
	for _, offer := range offers {
		size += len(offer)
	}
	all := make(map[string]selectee, size)
	for _, offer := range offers {
		for name, found := range offer {
			found.depth++
			rival, again := all[name]
			if !again || found.depth < rival.depth {
				all[name] = found
			} else if found.depth == rival.depth {
				rival.ambiguous = true
				all[name] = rival
			}
		}
	}
	return all
}
