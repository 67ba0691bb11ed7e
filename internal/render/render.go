// Package render forwards to stubfile, until its callers have moved.
package render

import "github.com/autostub/autostub/internal/stubfile"

type (
	File    = stubfile.File
	Stub    = stubfile.Stub
	Imports = stubfile.Imports
)

var ImportSpec, RuntimeImport = stubfile.ImportSpec, stubfile.RuntimeImport
