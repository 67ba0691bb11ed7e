// Package cache remembers which packages are in step, so that a run need not parse them.
//
// It is only ever an optimisation: whatever is wrong with it, a run does the work again. A package
// is recalled if the tool, the settings and its context are the same, and every folder that was
// read for it still has the same Go files.
package cache

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"encoding/gob"
	"errors"
	"fmt"
	"hash/crc32"
	"os"
	"path/filepath"
	"regexp"
	"sync"
	"time"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/workspace"
)

// Variable names the environment variable that holds the cache's folder, or "off".
const Variable = "AUTOSTUB_CACHE"

// maxIdle is how long the cache of a project that no run comes to is kept.
const maxIdle = 30 * 24 * time.Hour

// Cache is what is known of one project.
type Cache struct {
	file string // empty if it is not kept on disk
	off  bool
	content
}

type content struct {
	Key       string
	Toolchain workspace.Toolchain
	Packages  map[string]*model.Summary // by folder
	Scans     map[string]*model.Scan    // by folder
	// Folders holds the files of each folder that a package here was planned from, or that was scanned.
	Folders map[string][]stamp
}

// Open never fails: a cache that cannot be read is an empty one.
func Open(cfg *model.Config) *Cache {
	c := &Cache{content: content{Key: keyOf(cfg)}}
	c.off = os.Getenv(Variable) == "off"
	dir := cacheDir()
	if dir == "" || toolStamp() == "" {
		return c
	}
	c.file = filepath.Join(dir, fmt.Sprintf("%.12x.cache", sha256.Sum256([]byte(cfg.Root+"\x00"+cfg.Dir))))
	if saved, ok := load(c.file); ok && saved.Key == c.Key {
		c.content = saved
	}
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

// load reads a cache file, which is a gob followed by its checksum.
func load(file string) (content, bool) {
	var saved content
	data, _ := os.ReadFile(file)
	size := len(data) - crc32.Size
	if size <= 0 || binary.BigEndian.Uint32(data[size:]) != crc32.ChecksumIEEE(data[:size]) {
		return saved, false
	}
	err := gob.NewDecoder(bytes.NewReader(data[:size])).Decode(&saved)
	return saved, err == nil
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

// save replaces the file by a rename, so that a run never reads half of one.
func (c *Cache) save() {
	if c.file == "" {
		return
	}
	var data bytes.Buffer
	if err := gob.NewEncoder(&data).Encode(c.content); err != nil {
		return
	}
	dir := filepath.Dir(c.file)
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return
	}
	if _, err := os.Stat(c.file); err != nil {
		trim(dir) // once for each project is often enough
	}
	temp, err := os.CreateTemp(dir, "*.cache")
	if err != nil {
		return
	}
	_, err = temp.Write(binary.BigEndian.AppendUint32(data.Bytes(), crc32.ChecksumIEEE(data.Bytes())))
	err = errors.Join(err, temp.Close())
	if err == nil {
		err = os.Rename(temp.Name(), c.file)
	}
	if err != nil {
		_ = os.Remove(temp.Name())
	}
}

// trim deletes the cache files that no run has written for a long time.
func trim(dir string) {
	entries, _ := os.ReadDir(dir)
	for _, entry := range entries {
		info, err := entry.Info()
		if err == nil && ownFile.MatchString(entry.Name()) && time.Since(info.ModTime()) > maxIdle {
			_ = os.Remove(filepath.Join(dir, entry.Name()))
		}
	}
}

var ownFile = regexp.MustCompile(`^[0-9a-f]+\.cache$`)
