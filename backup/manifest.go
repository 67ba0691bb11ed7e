package backup

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"
)

const (
	manifestName    = "manifest.json"
	manifestVersion = 1
)

// manifest says what a run did, in the order in which it did so.
type manifest struct {
	Version int             `json:"version"`
	Files   []manifestEntry `json:"files"`
}

type manifestEntry struct {
	Path   string `json:"path"` // from the root, with slashes
	Before string `json:"before"`
	After  string `json:"after"`
}

// digest is the SHA-256 of a file's content, or "" for no file.
func digest(content []byte) string {
	if content == nil {
		return ""
	}
	sum := sha256.Sum256(content)
	return hex.EncodeToString(sum[:])
}

// writeManifest lists a spare as a new file, so that a restore after a kill takes it away.
func (p *project) writeManifest(backup string, steps []*step) error {
	steps = slices.DeleteFunc(slices.Clone(steps), func(s *step) bool { return s.dropsSpare })
	m := manifest{Version: manifestVersion}
	for _, s := range steps {
		m.Files = append(m.Files, manifestEntry{p.relative(s.Path), digest(s.Old), digest(s.New)})
	}
	text, err := json.MarshalIndent(m, "", "  ")
	if err != nil {
		return err
	}
	return p.create(filepath.Join(backup, manifestName), append(text, '\n'), nil, false)
}

func (p *project) readManifest(backup string) ([]manifestEntry, error) {
	path := filepath.Join(backup, manifestName)
	text, _, err := p.disk.Read(path)
	if err != nil {
		return nil, failure(path, "cannot read", err)
	}
	var m manifest
	if err = json.Unmarshal(text, &m); err == nil || m.Version > manifestVersion {
		err = m.check()
	}
	if err != nil {
		return nil, failure(path, "cannot use this backup", damage{err})
	}
	return m.Files, nil
}

func (m manifest) check() error {
	if m.Version > manifestVersion {
		return fmt.Errorf("its version is %d, which needs a newer autostub", m.Version)
	}
	if m.Version < 1 {
		return errors.New("it has no version")
	}
	seen := map[string]bool{}
	for _, entry := range m.Files {
		if !fs.ValidPath(entry.Path) || entry.Path == "." || !filepath.IsLocal(filepath.FromSlash(entry.Path)) {
			return fmt.Errorf("%q is not a file in the project", entry.Path)
		}
		if seen[entry.Path] {
			return fmt.Errorf("%q is listed twice", entry.Path)
		}
		seen[entry.Path] = true
	}
	return nil
}

// damage is a fault in the content of a backup: trying again will not help.
type damage struct{ error }
