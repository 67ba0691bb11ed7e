package match

import "github.com/autostub/autostub/internal/model"

// byOnlyMethod follows a rename in "type Clock interface{ Now() time.Time }". There is no room for a
// marker of the method, but that of the type stands right above it, and serves in its place.
func (x *identifier) byOnlyMethod() {
	methods := map[*model.Decl]int{} // how many each interface has
	for _, d := range x.group {
		methods[d.Interface]++
	}
	oldMethods := map[string][]subject{} // by the present name of their type
	for _, olds := range x.byID {
		if old := olds[0]; old.Kind == model.Method && old.IsLive() {
			oldMethods[old.name.Owner] = append(oldMethods[old.name.Owner], old)
		}
	}
	for _, d := range x.group {
		if !x.sharesMarkerOfInterface(d) || methods[d.Interface] != 1 {
			continue
		}
		// With an embedded interface, the old method may have moved there.
		olds := oldMethods[d.Owner]
		if len(olds) != 1 || len(d.Interface.Embeds) > 0 {
			continue
		}
		if x.areFree(d, olds[0].ID) && x.resembles(olds[0], d) {
			x.claim(d, olds[0].ID)
		}
	}
}

// sharesMarkerOfInterface reports whether a method is on the first line of a marked interface.
func (x *identifier) sharesMarkerOfInterface(d *model.Decl) bool {
	if d.Interface == nil || len(d.Markers) > 0 {
		return false
	}
	return d.Line == d.Interface.Line && x.Marker(d.Interface) != nil
}
