package main

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"
)

// copyTree makes to what a clone of from would be: it has neither .git nor autostub's backups.
// The files are dated back, as those of a working copy are.
func copyTree(to, from string) error {
	if err := os.RemoveAll(to); err != nil {
		return err
	}
	source, dated := os.DirFS(from), time.Now().Add(-time.Hour)
	return fs.WalkDir(source, ".", func(name string, entry fs.DirEntry, err error) error {
		target := filepath.Join(to, name)
		switch {
		case err != nil:
			return err
		case entry.IsDir() && (entry.Name() == ".git" || isBackupFolder(source, name)):
			return fs.SkipDir
		case entry.IsDir():
			return os.MkdirAll(target, 0o750)
		case !entry.Type().IsRegular():
			return nil // a link could lead a write back to the original
		}
		data, err := fs.ReadFile(source, name)
		return errors.Join(err, os.WriteFile(target, data, 0o600), os.Chtimes(target, dated, dated))
	})
}

func isBackupFolder(tree fs.FS, name string) bool {
	_, err := fs.Stat(tree, name+"/firstBackupBeforeAutostub")
	return err == nil
}

func writeFile(dir, name, text string) error {
	return errors.Join(os.MkdirAll(dir, 0o750), os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600))
}

// writeCopies makes one module of several copies of another, whose packages must not import each other.
func writeCopies(dir, module string, copies int) error {
	for i := range copies {
		sub := filepath.Join(dir, "copy"+strconv.Itoa(i))
		if err := errors.Join(copyTree(sub, module), os.Rename(filepath.Join(sub, "go.mod"), filepath.Join(dir, "go.mod"))); err != nil {
			return err
		}
	}
	return nil
}

// unit is a file of the generated package, with # for its number. It has each kind of declaration,
// and embeds a type of the first file, so that the files cannot be mirrored each on its own.
const unit = `package huge

import (
	"context"
	"io"
	"time"
)

// Record# is plain data.
type Record# struct {
	ID   string
	When time.Time
}

// Reader# reads records.
type Reader# interface {
	// Get# gives one.
	Get#(ctx context.Context, id string) (Record#, error)
	List#(ctx context.Context, after time.Time, limit int) ([]Record#, error)
}

// Store# keeps records.
type Store# interface {
	Reader#
	Reader0
	io.Closer
	Put(ctx context.Context, records ...Record#) error
}

// Cache# remembers records.
type Cache# struct {
	Store#
	Hits    int
	records map[string]Record#
}

// Lookup asks the store only once.
func (c *Cache#) Lookup(ctx context.Context, id string) (Record#, error) {
	if record, ok := c.records[id]; ok && time.Since(record.When) < Lifetime# {
		c.Hits++
		return record, nil
	}
	record, err := c.Get#(ctx, id)
	if err == nil {
		c.records[id] = record
	}
	return record, err
}

// NewCache# makes an empty cache.
func NewCache#(store Store#) *Cache# {
	return &Cache#{Store#: store, records: map[string]Record#{}}
}

// Lifetime# bounds the age of a record.
var Lifetime# time.Duration
`

// writePackage makes a module of one package with so many files.
func writePackage(dir string, units int) error {
	for i := range units {
		number := strconv.Itoa(i)
		if err := writeFile(dir, fmt.Sprintf("unit%d.go", i), strings.ReplaceAll(unit, "#", number)); err != nil {
			return err
		}
	}
	return writeFile(dir, "go.mod", "module example.com/huge\n\ngo 1.24\n")
}

type lineCount struct{ source, tests int }

func countLines(dir string) (n lineCount, err error) {
	tree := os.DirFS(dir)
	err = fs.WalkDir(tree, ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() || !strings.HasSuffix(name, ".go") {
			return err
		}
		data, err := fs.ReadFile(tree, name)
		if lines := bytes.Count(data, []byte("\n")); strings.HasSuffix(name, "_test.go") {
			n.tests += lines
		} else {
			n.source += lines
		}
		return err
	})
	return n, err
}
