// Package conflict forwards to git, until its callers have moved.
package conflict

import "github.com/autostub/autostub/internal/git"

var Sides = git.ConflictSides
