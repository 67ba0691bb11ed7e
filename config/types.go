package config

import "github.com/autostub/autostub/internal/model"

// The types of a configuration, so that other modules can name them.
type (
	// Config is a checked autostub.json, with the defaults filled in.
	Config = model.Config
	// Backup says which backups to take.
	Backup = model.Backup
	// Settings are the keys that can differ from package to package.
	Settings = model.Settings
	// Extent says which stubs a setting covers.
	Extent = model.Extent
	// Kind is a kind of declaration, or a set of them.
	Kind = model.Kind
	// Memory stands between a run and the disk.
	Memory = model.Memory
	// Summary is what a Memory recalls of a package that is in step.
	Summary = model.Summary
)

// The values of the keys "markers" and "archive".
const (
	AllStubs    = model.AllStubs
	EditedStubs = model.EditedStubs
	NoStubs     = model.NoStubs
)

// The kinds of declarations.
const (
	Interface = model.Interface
	Concrete  = model.Concrete
	Func      = model.Func
	Var       = model.Var
	Const     = model.Const
	Method    = model.Method
)
