package backup

import (
	"errors"
	"io/fs"
	"os"

	"github.com/autostub/autostub/internal/model"
)

// The codes of this package's notes.
const (
	codeFileError      = "file-error"
	codeFileChanged    = "file-changed"
	codeFileBusy       = "file-busy"
	codeBackupDamaged  = "backup-damaged"
	codeNoBackup       = "no-backup"
	codeRestoreRefused = "restore-refused"
	codeRestoreForced  = "restore-forced"
)

// damage is a fault in the content of a backup: trying again will not help.
type damage struct{ error }

// fileError is a note about a file that keeps its cause for [errors.Is].
type fileError struct {
	model.Note
	cause error
}

func (e fileError) Unwrap() []error { return []error{e.Note, e.cause} }

// failure says what could not be done to the file that the person knows, in place of the
// temporary one that the system names. It is nil if err is.
func failure(path, what string, err error) error {
	if _, named := errors.AsType[fileError](err); named || err == nil {
		return err
	}
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	} else if linkErr, ok := errors.AsType[*os.LinkError](err); ok {
		err = linkErr.Err
	}
	return fileError{model.NewNote(model.Error, codeOf(err), model.Place{Path: path}, "%s: %v", what, err), err}
}

func codeOf(cause error) string {
	_, damaged := errors.AsType[damage](cause)
	switch {
	case damaged:
		return codeBackupDamaged
	case errors.Is(cause, ErrChanged):
		return codeFileChanged
	case errors.Is(cause, ErrBusy):
		return codeFileBusy
	}
	return codeFileError
}

func unlessMissing(err error) error {
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	return err
}
