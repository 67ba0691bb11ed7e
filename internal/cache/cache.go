// Package cache remembers which packages are in step, so that a run need not parse them.
//
// It is only ever an optimisation: whatever is wrong with it, a run does the work again. A package
// is recalled if the tool, the settings and its context are the same, and every folder that was
// read for it still has the same Go files.
package cache

import (
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"sync"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/workspace"
)

// Variable names the environment variable that holds the cache's folder, or "off".
const Variable = "AUTOSTUB_CACHE"

// Cache is what is known of one project.
type Cache struct {
	file string // empty if it is not kept on disk
	off  bool
	head

	loading sync.WaitGroup
	loaded  content // read through [Cache.content]
}

// head is what a run needs before it walks the tree.
type head struct {
	Key       string
	Toolchain workspace.Toolchain
	Listings  map[string]*listing // by folder
}

type content struct {
	Packages map[string]*model.Summary // by folder
	Scans    map[string]*model.Scan    // by folder
	// Folders holds the files of each folder that a package here was planned from, or that was scanned.
	Folders map[string][]stamp
}

func newContent(packages, folders int) content {
	return content{
		Packages: make(map[string]*model.Summary, packages),
		Scans:    map[string]*model.Scan{},
		Folders:  make(map[string][]stamp, folders),
	}
}

func (c *Cache) content() content {
	c.loading.Wait()
	return c.loaded
}

// Open never fails: a cache that cannot be read is an empty one.
func Open(cfg *model.Config) *Cache {
	c := &Cache{head: head{Key: keyOf(cfg)}}
	c.off = os.Getenv(Variable) == "off"
	dir := cacheDir()
	if dir == "" || toolStamp() == "" {
		return c
	}
	c.file = filepath.Join(dir, fmt.Sprintf("%.12x.cache", sha256.Sum256([]byte(cfg.Root+"\x00"+cfg.Dir))))
	c.load()
	return c
}

// cacheDir returns the folder for cache files, or "" if there is to be none.
func cacheDir() string {
	switch dir := os.Getenv(Variable); dir {
	case "off":
		return ""
	case "":
		base, err := os.UserCacheDir()
		if err != nil {
			return ""
		}
		return filepath.Join(base, "autostub")
	default:
		return dir
	}
}

// Serves reports whether the cache, which may be nil, was opened for the same project and settings.
func (c *Cache) Serves(cfg *model.Config) bool { return c != nil && c.Key == keyOf(cfg) }

func keyOf(cfg *model.Config) string {
	return fmt.Sprintf("%q", []string{toolStamp(), cfg.Digest, cfg.File, cfg.Root, cfg.Dir, os.Getenv(Variable)})
}

// toolStamp changes with the binary, or is "" if that cannot be told.
var toolStamp = sync.OnceValue(func() string {
	name, _ := os.Executable()
	info, err := os.Stat(name)
	if err != nil {
		return ""
	}
	return fmt.Sprint(name, info.Size(), info.ModTime().UnixNano())
})
