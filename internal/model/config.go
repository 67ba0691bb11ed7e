package model

import "regexp"

// Config is a checked autostub.json, with the defaults filled in. Its paths are absolute.
type Config struct {
	File   string // the autostub.json; empty when the defaults are in use
	Root   string // holds the backups and the lock; nothing is written outside it
	Dir    string // the tree to mirror
	Backup Backup

	// Digest changes whenever a setting does.
	Digest string
	// SettingsFor returns the settings of the package in a folder. It is safe for concurrent use.
	SettingsFor func(dir string) *Settings

	// Memory and Progress are optional, and belong to one run. Progress is called from any goroutine.
	Memory   Memory
	Progress func(done, total int)
}

// Backup says which backups to take. With neither, there is no backup folder.
type Backup struct {
	Folder        string // as configured: a leading dot is added when the name is taken
	First, Latest bool
	KeepRuns      int // how many runs can be undone, the latest included; 0 means 1
}

// Settings are the keys that can differ from package to package.
type Settings struct {
	// PathBase is the folder that the file patterns see slash paths relative to.
	PathBase string
	// A nil Match pattern matches everything, and a nil Ignore pattern nothing.
	MatchFiles, IgnoreFiles *regexp.Regexp
	MatchNames, IgnoreNames *regexp.Regexp

	Suffix      string // appended to names, already capitalised; empty keeps the names
	Markers     Extent
	Archive     Extent
	Kinds       Kind // a set
	Unexported  bool
	BuildTag    string // a build expression, or empty
	FileSuffix  string
	StubPackage string // one folder name, which may hold "{package}"; empty for the source's own
	// Runtime is a clean slash path inside the module, or an import path (its first element has
	// a dot, or it starts with the module's path). It is empty for plain stubs.
	Runtime     string
	UpdateTests bool

	// Header starts each new file. It is whole Go comments with LF line ends, the last line's
	// too, and has no blank line at either end. It is empty if there is none.
	Header string
	// OnDemand writes only the stubs that a test names.
	OnDemand bool
}

// Extent says which stubs a setting covers.
type Extent uint8

// The values of the keys "markers" and "archive".
const (
	AllStubs Extent = iota
	EditedStubs
	NoStubs
)

// Kind is a kind of declaration, or a set of them.
type Kind uint8

// The values of the key "kinds", and Method, which follows its type.
const (
	Interface Kind = 1 << iota
	Concrete       // "type": types with methods, and func types
	Func
	Var
	Const
	Method
)
