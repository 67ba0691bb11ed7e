package overlay

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
)

// The files in the folder of a layer, beside the rewritten sources.
const (
	overlayName = "autostub-overlay.json" // for the go command
	layerName   = "layer.json"            // for Toolexec
)

// layer is the rewritten files of one run, and what it takes to make them again.
type layer struct {
	Search   search
	Runtimes []string                   // those that the configuration names, which may lie outside the modules
	Files    map[string]*rewrite        // by the path of the source
	Outside  map[string]*outsideRewrite // by import path
	Lasting  bool                       // the code may change while it is in use

	user      map[string]string // the user's overlay
	rewritten map[string][]byte
}

// search says where to look for Replace calls.
type search struct {
	Modules     []string
	Folders     []string // the working folder, then others to read even if "./..." passes over them
	UserOverlay string
}

// overlayFile is the format of the go command's -overlay.
type overlayFile struct{ Replace map[string]string }

// buildLayer finds and rewrites the targets. configured returns the runtimes that a folder may import.
func buildLayer(s search, configured func(dir string) []string) (*layer, error) {
	src, err := newSources(s)
	if err != nil {
		return nil, err
	}
	l := &layer{Search: s, user: src.overlay, rewritten: map[string][]byte{}}
	note := func(dir string) []string {
		l.Runtimes = slices.Compact(slices.Sorted(slices.Values(append(l.Runtimes, configured(dir)...))))
		return l.Runtimes
	}
	note(s.Folders[0])
	l.Files, l.Outside = findTargets(src, s.Folders, note)
	for path, r := range l.Files {
		l.rewritten[path] = namedAs(path, r.apply(src.parse(path)))
	}
	return l, nil
}

// namedAs makes a rewritten file pass for its source: tools name the file that they are given,
// unless told otherwise.
func namedAs(source string, content []byte) []byte {
	return append(fmt.Appendf(nil, "//line %s:1:1\n", source), content...)
}

// copyIn returns the place of a rewritten file. Tools judge a file by its name, so that stays.
func copyIn(dir, source string) string {
	sum := sha256.Sum256([]byte(filepath.Dir(source)))
	return filepath.Join(dir, fmt.Sprintf("%x", sum[:8]), filepath.Base(source))
}

func (l *layer) overlay(dir string) overlayFile {
	replace := maps.Clone(l.user)
	for source := range l.rewritten {
		replace[source] = copyIn(dir, source)
	}
	return overlayFile{replace}
}

func (l *layer) write(dir string) error {
	for source, content := range l.rewritten {
		if err := writeFile(copyIn(dir, source), content); err != nil {
			return err
		}
	}
	return cmp.Or(writeJSON(filepath.Join(dir, layerName), l), writeJSON(filepath.Join(dir, overlayName), l.overlay(dir)))
}

func readLayer(dir string) (*layer, error) {
	l := &layer{}
	return l, readJSON(filepath.Join(dir, layerName), l)
}

func readJSON[T any](path string, into *T) error {
	text, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	if err := json.Unmarshal(text, into); err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	return nil
}

func writeJSON[T any](path string, value T) error {
	text, err := json.Marshal(value)
	if err != nil {
		return err
	}
	return writeFile(path, text)
}

// writeFile replaces a file in one step, since another go command may be reading it.
func writeFile(path string, content []byte) error {
	if old, err := os.ReadFile(path); err == nil && bytes.Equal(old, content) {
		return nil
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return err
	}
	temp := fmt.Sprintf("%s.%d.tmp", path, os.Getpid())
	if err := os.WriteFile(temp, content, 0o600); err != nil {
		return err
	}
	return os.Rename(temp, path)
}
