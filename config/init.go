package config

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/autostub/autostub/internal/model"
)

const starter = `{
  "sourceDirectory": ".",
  "matchFilesRegex": %q,
  "ignoreFilesRegex": %q,
  "stubPrefix": "stub",
  "backupForSafety": {
    "backupFolderName": "autostub",
    "firstBackupBeforeAutostub": true,
    "latestBackup": true
  }%s
}
`

const onDemandKeys = `,
  "onDemand": true`

const minimalKeys = `,
  "kinds": ["interface"],
  "markers": "edited",
  "archive": "edited"`

// Init writes a first autostub.json in dir, and fails if there is one. A minimal one mirrors only
// interfaces, and marks and archives only the stubs that were edited.
func Init(dir string, minimal bool) error {
	return InitWith(dir, InitOptions{Minimal: minimal})
}

// InitOptions say what a first autostub.json sets, beyond the defaults.
type InitOptions struct {
	Minimal  bool // as for [Init]
	OnDemand bool // write only the stubs that tests name
}

// InitWith is [Init] with more choices.
func InitWith(dir string, options InitOptions) error {
	more := ""
	if options.OnDemand {
		more += onDemandKeys
	}
	if options.Minimal {
		more += minimalKeys
	}
	at := model.Place{Path: filepath.Join(dir, fileName)}
	err := create(at.Path, fmt.Sprintf(starter, defaultMatchFiles, defaultIgnoreFiles, more))
	switch {
	case errors.Is(err, fs.ErrExist):
		return failf(at, "already exists; edit it, or delete it to start again")
	case err != nil:
		return failf(at, "cannot write: %v", cause(err))
	}
	return nil
}

// create writes a file that must not exist yet, and leaves none behind if that fails.
func create(path, text string) error {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	_, err = file.WriteString(text)
	err = errors.Join(err, file.Close())
	if err != nil {
		return errors.Join(err, os.Remove(path))
	}
	return nil
}
