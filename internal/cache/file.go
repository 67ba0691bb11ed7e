package cache

import (
	"bytes"
	"encoding/binary"
	"encoding/gob"
	"errors"
	"hash/crc32"
	"os"
	"path/filepath"
	"regexp"
	"time"

	"github.com/autostub/autostub/internal/model"
)

// A cache file is two gobs, a head and a body, followed by their checksum.

// maxIdle is how long the cache of a project that no run comes to is kept.
const maxIdle = 30 * 24 * time.Hour

// body is the content as it is stored. A package's inputs are numbers, since in a chain of embedded
// types each package has all those before it.
type body struct {
	Folders  []storedFolder
	Packages []storedPackage
}

type storedFolder struct {
	Dir    string
	Stamps []stamp
	Scan   *model.Scan
}

type storedPackage struct {
	Summary model.Summary
	Inputs  []int              // in Folders
	Imports []model.Dependency // gob does not see the private part of a summary
}

func bodyOf(c content) body {
	var b body
	numbers := make(map[string]int, len(c.Folders))
	for dir, stamps := range c.Folders {
		numbers[dir] = len(b.Folders)
		b.Folders = append(b.Folders, storedFolder{dir, stamps, c.Scans[dir]})
	}
	for _, summary := range c.Packages {
		stored := storedPackage{Summary: *summary, Inputs: make([]int, len(summary.Inputs)), Imports: model.Private(summary).Imports}
		stored.Summary.Inputs = nil
		for i, dir := range summary.Inputs {
			stored.Inputs[i] = numbers[dir]
		}
		b.Packages = append(b.Packages, stored)
	}
	return b
}

func (b body) content() content {
	c := newContent(len(b.Packages), len(b.Folders))
	for _, f := range b.Folders {
		c.Folders[f.Dir] = f.Stamps
		if f.Scan != nil {
			c.Scans[f.Dir] = f.Scan
		}
	}
	for i, stored := range b.Packages {
		summary := &b.Packages[i].Summary
		model.Private(summary).Imports = stored.Imports
		summary.Inputs = make([]string, len(stored.Inputs))
		for j, number := range stored.Inputs {
			summary.Inputs[j] = b.Folders[number].Dir
		}
		c.Packages[summary.Dir] = summary
	}
	return c
}

// load reads the cache's file, if that is sound and has its key. It leaves the body to a goroutine,
// since a run has the tree to walk before it needs that.
func (c *Cache) load() {
	data, _ := os.ReadFile(c.file)
	size := len(data) - crc32.Size
	if size <= 0 || binary.BigEndian.Uint32(data[size:]) != crc32.ChecksumIEEE(data[:size]) {
		return
	}
	decoder := gob.NewDecoder(bytes.NewReader(data[:size]))
	var saved head
	if decoder.Decode(&saved) != nil || saved.Key != c.Key {
		return
	}
	c.head = saved
	c.loading.Go(func() {
		var saved body
		if decoder.Decode(&saved) == nil {
			c.loaded = saved.content()
		}
	})
}

// save replaces the file by a rename, so that a run never reads half of one.
func (c *Cache) save() {
	if c.file == "" {
		return
	}
	var data bytes.Buffer
	encoder := gob.NewEncoder(&data)
	if encoder.Encode(c.head) != nil || encoder.Encode(bodyOf(c.content())) != nil {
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
