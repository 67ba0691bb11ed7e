// Package diff forwards to package edit, until its last caller has moved.
package diff

import "github.com/autostub/autostub/internal/edit"

// Unified is [edit.Unified].
func Unified(path string, before, after []byte) string { return edit.Unified(path, before, after) }
