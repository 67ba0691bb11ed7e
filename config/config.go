// Package config finds, reads, checks and writes autostub.json.
//
// The file is JSON that may have comments and trailing commas, in UTF-8 or UTF-16. Keys are
// matched without regard to case. Every error names the file, and the line and column if it has them.
package config

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/autostub/autostub/internal/model"
)

const fileName = "autostub.json"

// codeConfig is the code of all of this package's notes.
const codeConfig = "config"

// Load returns the configuration for a run that starts in workDir.
//
// If in is empty, it uses the nearest autostub.json in workDir or above, and fails without one.
// Otherwise in is the folder to mirror, absolute or relative to workDir, and it uses the nearest
// autostub.json in that folder or above, else the defaults. The paths in the result are free of
// symbolic links.
func Load(workDir, in string) (*model.Config, error) {
	start, err := startFolder(workDir, in)
	if err != nil {
		return nil, err
	}
	home := nearest(start, fileName)
	if home == "" {
		if in == "" {
			return nil, failf(model.Place{}, `no %s in this folder or above: run "autostub init" to write one, or name a folder with -i`, fileName)
		}
		root := moduleOr(start)
		return newDocument().config(root, root, start, start), nil
	}

	file := filepath.Join(home, fileName)
	doc, err := readDocument(file)
	if err != nil {
		return nil, err
	}
	source, err := realFolder(home, doc.source)
	dir := source
	if in != "" {
		dir = start // sourceDirectory need not exist, then
	} else if err != nil {
		return nil, failf(doc.sourceAt, "sourceDirectory: %q: %v", doc.source, err)
	}
	cfg := doc.config(home, projectRoot(home, dir), source, dir)
	cfg.File = file
	return cfg, nil
}

// startFolder returns the folder where the search for autostub.json starts.
func startFolder(workDir, in string) (string, error) {
	absolute, err := filepath.Abs(workDir)
	if err == nil {
		absolute, err = realFolder(absolute, "")
	}
	if err != nil {
		return "", failf(model.Place{Path: workDir}, "%v", err)
	}
	if in == "..." || strings.HasSuffix(filepath.ToSlash(in), "/...") {
		in = strings.TrimSuffix(in, "...") // the go command's way to name a tree
	}
	start, err := realFolder(absolute, in)
	if err != nil {
		return "", failf(model.Place{Path: join(absolute, in)}, "%v", err)
	}
	return start, nil
}

// projectRoot returns a folder that holds all that a sync of dir can write. The runtime and the
// tests of a module may lie above the folder of autostub.json, and dir may lie beside it.
func projectRoot(home, dir string) string {
	root := moduleOr(home)
	if rel, err := filepath.Rel(root, dir); err == nil && filepath.IsLocal(rel) {
		return root
	}
	return moduleOr(dir)
}

// pathBase returns the first of the folders from which the way to dir starts with neither "."
// nor "_", else dir. From any other, the default ignoreFilesRegex would match every file.
func pathBase(dir string, folders ...string) string {
	for _, base := range folders {
		rel, err := filepath.Rel(base, dir)
		if err != nil {
			continue
		}
		looksHidden := rel[0] == '.' || rel[0] == '_'
		if rel == "." || !looksHidden {
			return base
		}
	}
	return dir
}

// moduleOr returns the root of the module that dir is in, or dir if it is in none.
func moduleOr(dir string) string {
	if root := nearest(dir, "go.mod"); root != "" {
		return root
	}
	return dir
}

// nearest returns the folder, dir or one above it, that has an entry of that name, or "".
func nearest(dir, name string) string {
	for {
		if _, err := os.Lstat(filepath.Join(dir, name)); err == nil {
			return dir
		}
		parent := filepath.Dir(dir)
		if parent == dir {
			return ""
		}
		dir = parent
	}
}

// realFolder resolves path against base and through symbolic links. Its error names no path.
func realFolder(base, path string) (string, error) {
	path = join(base, path)
	info, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return "", errors.New("no such folder")
	case err != nil:
		return "", cause(err)
	case !info.IsDir():
		return "", errors.New("is a file, not a folder")
	}
	path, err = filepath.EvalSymlinks(path)
	return path, cause(err)
}

func join(base, path string) string {
	if filepath.IsAbs(path) {
		return filepath.Clean(path)
	}
	return filepath.Join(base, path)
}

// cause strips the operation and the path off a file system error.
func cause(err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return pathErr.Err
	}
	return err
}

func failf(at model.Place, format string, args ...any) error {
	return model.NewNote(model.Error, codeConfig, at, format, args...)
}
