// Package stubfile reads and writes the files that autostub keeps: stub files and the runtime.
// No other package spells a directive, a banner or a hook's name. docs/formats.md describes the format.
package stubfile
