package archive

import "github.com/autostub/autostub/internal/model"

// The types of an archive, so that other modules can name them.
type (
	// Entry is one archived declaration.
	Entry = model.Entry
	// Reason is why an Entry is in the archive.
	Reason = model.Reason
)

// The reasons. Only what is Gone, or went with its type, comes back by itself.
const (
	Gone     = model.Gone
	WithType = model.WithType
	Replaced = model.Replaced
)
