// Package stubfile reads and writes the files that autostub keeps: stub files and the runtime.
// No other package spells a directive, a banner or a hook's name. docs/formats.md describes the format.
//
// [ReadHead] tells what kind of file a text is. [Read] sorts a stub file into autostub's parts and
// the person's, by marker and shape. [File.Text] writes one, and [RuntimeFiles] the runtime.
//
// Generated code is written the way gofmt would leave it, because formatting would cost more than
// all the rest of a run. Only a declaration that holds a person's text, or a type with a layout of
// its own, goes through go/format.
package stubfile
