package backup

import (
	"io/fs"
	"path"
	"path/filepath"
	"slices"
	"strings"
)

// When Store.go becomes store.go, a run deletes Store_stub.go and creates store_stub.go. On a disk
// that ignores case, both of these twin names open the one file that is there.

// caseTwins returns those of the slash paths that differ from another only in the case of the file's name.
func caseTwins(paths []string) map[string]bool {
	twins := map[string]bool{}
	seen := make(map[string]string, len(paths))
	for _, rel := range paths {
		dir, name := path.Split(rel)
		folded := dir + strings.ToLower(name)
		if other, ok := seen[folded]; ok && other != rel {
			twins[rel], twins[other] = true, true
		}
		seen[folded] = rel
	}
	return twins
}

// readNamed reads a file of the project. A twin exists only if its folder lists that very spelling.
func (p *project) readNamed(rel string, twins map[string]bool) ([]byte, fs.FileInfo, error) {
	file := p.absolute(rel)
	if twins[rel] {
		entries, err := p.disk.ReadDir(filepath.Dir(file))
		if err != nil {
			return nil, nil, err
		}
		isFile := func(entry fs.DirEntry) bool { return entry.Name() == filepath.Base(file) }
		if !slices.ContainsFunc(entries, isFile) {
			return nil, nil, fs.ErrNotExist
		}
	}
	return p.disk.Read(file)
}

// markTwinCreations finds the steps that create a file whose twin an earlier step deletes.
func markTwinCreations(steps []*step) {
	deleted := map[string]bool{}
	for _, s := range steps {
		if s.New == nil {
			deleted[strings.ToLower(s.Path)] = true
		} else if s.Old == nil && len(deleted) > 0 && deleted[strings.ToLower(s.Path)] {
			// A precious step waits for all before it.
			s.followsTwin, s.Precious = true, true
		}
	}
}

// deleteTwinsFirst orders the steps of a restore so that a name is free before its twin takes it.
func (p *project) deleteTwinsFirst(steps []*step, twins map[string]bool) []*step {
	var deletions, others []*step
	for _, s := range steps {
		if s.New == nil && twins[p.relative(s.Path)] {
			deletions = append(deletions, s)
		} else {
			others = append(others, s)
		}
	}
	steps = append(deletions, others...)
	markTwinCreations(steps)
	return steps
}
