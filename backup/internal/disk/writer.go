package disk

// Writer says whether some program has a file open for writing. What it writes once the file has
// been replaced or deleted would go to a file that has no name.
type Writer uint8

// The answers of [OS.Writer].
const (
	UnknownWriter Writer = iota // the system does not tell
	NoWriter
	ActiveWriter
)
