// Package internal carries the source of the runtime, which only a package above it can embed.
package internal

import "embed"

// Runtime holds the folder "stub".
//
//go:embed stub
var Runtime embed.FS

// RuntimeRevision must rise with every release that changes the runtime: an older autostub leaves
// a higher revision alone.
const RuntimeRevision = 2
