package layout

import (
	"slices"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/sync/internal/carry"
	"github.com/autostub/autostub/sync/internal/match"
)

// FollowBody keeps the archive in step with a carried body. The old version goes in if the new one
// lacks something, unless it was itself made from a version that is here. An earlier version that
// is back in full goes out, which FollowBody reports.
func (a *Archive) FollowBody(old *match.StubMatch, id string, body carry.Result) (restored bool) {
	hasEarlier := false
	for _, entry := range body.Earlier {
		if a.setFingerprint(keyOf(entry), body.Fingerprint) {
			hasEarlier = true
		}
	}
	switch {
	case body.Lossy && !hasEarlier:
		entry := entryOf(old, id, model.Replaced)
		a.addStub(old, entry)
		a.setFingerprint(keyOf(&entry), body.Fingerprint)
	case !body.Lossy && body.Restored != nil && hasEarlier:
		isRestored := func(entry *model.Entry) bool { return keyOf(entry) == keyOf(body.Restored) }
		a.Entries = slices.DeleteFunc(slices.Clone(a.Entries), isRestored)
		return true
	}
	return false
}

// setFingerprint reports whether the archive has an entry. It changes a copy, since the layout that
// the entry comes from is shared.
func (a *Archive) setFingerprint(key entryKey, fingerprint string) bool {
	i := slices.IndexFunc(a.Entries, func(entry *model.Entry) bool { return keyOf(entry) == key })
	if i >= 0 && a.Entries[i].Became != fingerprint {
		entry := *a.Entries[i]
		entry.Became = fingerprint
		a.Entries = slices.Clone(a.Entries)
		a.Entries[i] = &entry
	}
	return i >= 0
}
