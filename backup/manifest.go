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

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/parallel"
)

const (
	manifestName    = "manifest.json"
	manifestVersion = 1
)

// manifest says what a run did, in the order in which it did so.
type manifest struct {
	Version int             `json:"version"`
	Stubs   stubCounts      `json:"stubs,omitzero"`
	Files   []manifestEntry `json:"files"`
}

// stubCounts lets "autostub history" say what a run did to the stubs.
type stubCounts struct {
	Added    int `json:"added,omitzero"`
	Renamed  int `json:"renamed,omitzero"`
	Archived int `json:"archived,omitzero"`
	Returned int `json:"returned,omitzero"`
	Erased   int `json:"erased,omitzero"`
}

func stubCountsOf(c model.Counts) stubCounts {
	return stubCounts{Added: c.Added, Renamed: c.Renamed, Archived: c.Archived, Returned: c.Returned, Erased: c.Erased}
}

func (c stubCounts) counts() model.Counts {
	return model.Counts{Added: c.Added, Renamed: c.Renamed, Archived: c.Archived, Returned: c.Returned, Erased: c.Erased}
}

type manifestEntry struct {
	Path   string `json:"path"` // from the root, with slashes
	Before string `json:"before"`
	After  string `json:"after"`
	Spare  bool   `json:"spare,omitzero"` // it is there only during the run
}

func pathsIn(manifests ...manifest) []string {
	var paths []string
	for _, m := range manifests {
		for _, entry := range m.Files {
			paths = append(paths, entry.Path)
		}
	}
	return paths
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
func (p *project) writeManifest(backup string, steps []*step, counts model.Counts) error {
	m := manifest{Version: manifestVersion, Stubs: stubCountsOf(counts)}
	listed := slices.DeleteFunc(slices.Clone(steps), func(s *step) bool { return s.dropsSpare })
	m.Files = parallel.Map(listed, func(s *step) manifestEntry {
		return manifestEntry{p.relative(s.Path), digest(s.Old), digest(s.New), s.makesSpare}
	})
	text, err := json.MarshalIndent(m, "", "  ")
	if err != nil {
		return err
	}
	return p.create(filepath.Join(backup, manifestName), append(text, '\n'), nil, false)
}

func (p *project) readManifest(backup string) (manifest, error) {
	path := filepath.Join(backup, manifestName)
	text, _, err := p.disk.Read(path)
	if err != nil {
		return manifest{}, failure(path, "cannot read", err)
	}
	var m manifest
	err = json.Unmarshal(text, &m)
	if err == nil || m.Version > manifestVersion { // A newer one need not decode.
		err = m.check()
	}
	if err != nil {
		return manifest{}, failure(path, "cannot use this backup", damage{err})
	}
	return m, nil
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
		if !isFileInProject(entry.Path) {
			return fmt.Errorf("%q is not a file in the project", entry.Path)
		}
		if seen[entry.Path] {
			return fmt.Errorf("%q is listed twice", entry.Path)
		}
		seen[entry.Path] = true
	}
	return nil
}

func isFileInProject(rel string) bool {
	return fs.ValidPath(rel) && rel != "." && filepath.IsLocal(filepath.FromSlash(rel))
}
