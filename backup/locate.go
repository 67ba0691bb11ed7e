package backup

import (
	"errors"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"
)

var errOutside = errors.New("it leads outside the project")

// relative returns the slash path of a file from the root, or "" if it is not below the root.
func (p *project) relative(path string) string {
	rel, err := filepath.Rel(p.cfg.Root, path)
	if err != nil || !filepath.IsLocal(rel) {
		return ""
	}
	return filepath.ToSlash(rel)
}

func (p *project) absolute(rel string) string {
	return filepath.Join(p.cfg.Root, filepath.FromSlash(rel))
}

// locate returns the place that a path, which need not exist, really names: a path below the root
// with no symlink from there on. It refuses what is outside the root, or belongs to git.
func (p *project) locate(path string) (string, error) {
	rel := p.relative(path)
	if rel == "." {
		return p.cfg.Root, nil
	}
	if rel == "" || strings.EqualFold(filepath.Base(path), ".git") {
		return "", errOutside
	}
	dir, err := p.locateFolder(filepath.Dir(path))
	if err != nil {
		return "", err
	}
	path = filepath.Join(dir, filepath.Base(path))
	info, err := p.disk.Lstat(path)
	if err != nil {
		return path, unlessMissing(err)
	}
	isLink := info.Mode()&(fs.ModeSymlink|fs.ModeIrregular) != 0 // A junction is irregular.
	if !isLink {
		return path, nil
	}
	return p.follow(path)
}

type location struct {
	path string
	err  error
}

func (p *project) locateFolder(dir string) (string, error) {
	at := p.located.Get(dir, func() location {
		path, err := p.locate(dir)
		return location{path, err}
	})
	return at.path, at.err
}

func (p *project) follow(link string) (string, error) {
	root, err := p.disk.Resolve(p.cfg.Root)
	if err != nil {
		return "", err
	}
	target, err := p.disk.Resolve(link)
	if errors.Is(err, fs.ErrNotExist) {
		return "", errors.New("a symlink leads nowhere")
	}
	if err != nil {
		return "", err
	}
	rel, err := filepath.Rel(root, target)
	if err != nil || !filepath.IsLocal(rel) || isInGitFolder(rel) {
		return "", errOutside
	}
	return p.absolute(rel), nil
}

func isInGitFolder(rel string) bool {
	names := strings.Split(strings.ToLower(filepath.ToSlash(rel)), "/")
	return slices.Contains(names, ".git")
}
