package config

import (
	"crypto/sha256"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/autostub/autostub/internal/model"
)

// document is what an autostub.json says, with the defaults filled in.
type document struct {
	text      []byte // of the file and of those that it names, for the digest
	source    string
	sourceAt  model.Place
	backup    model.Backup
	settings  model.Settings
	overrides []override
}

// override is an entry of "directories".
type override struct {
	pattern string
	layer   layer
}

// projectKeys are the keys that hold for the whole project.
var projectKeys = []string{"$schema", "backupForSafety", "directories", "sourceDirectory"}

var backupKeys = []string{"backupFolderName", "firstBackupBeforeAutostub", "keepRuns", "latestBackup"}

func newDocument() *document {
	return &document{
		source:   ".",
		backup:   model.Backup{Folder: "autostub", First: true, Latest: true, KeepRuns: defaultKeepRuns},
		settings: defaultSettings(),
	}
}

func readDocument(file string) (*document, error) {
	data, err := readFile(file, maxSize)
	if err != nil {
		return nil, failf(model.Place{Path: file}, "cannot read: %v", err)
	}
	return parseDocument(file, data)
}

func parseDocument(file string, data []byte) (*document, error) {
	root, err := parseJSON(file, data)
	if err != nil {
		return nil, err
	}
	doc := newDocument()
	top, err := readLayer(root, doc.readProjectKey)
	if err != nil {
		return nil, err
	}
	doc.text = fmt.Appendf(nil, "%s\x00%q", root.text.data, root.text.included)
	top.apply(&doc.settings)
	if err := top.checkOver(doc.settings); err != nil {
		return nil, err
	}
	for _, o := range doc.overrides {
		if err := o.layer.checkOver(doc.settings); err != nil {
			return nil, err
		}
	}
	return doc, nil
}

func (d *document) readProjectKey(key string, m member) (err error) {
	switch key {
	case "sourceDirectory":
		d.source, err = m.value.string()
		d.source = slashes(d.source)
		d.sourceAt = m.value.place()
	case "backupForSafety":
		err = d.readBackup(m.value)
	case "directories":
		err = m.value.members(folderPattern, d.readOverride)
	default: // "$schema" is for editors
		_, err = m.value.string()
	}
	return err
}

func (d *document) readBackup(v value) error {
	if !v.isObject() {
		on, err := v.boolean()
		if err != nil {
			return v.mismatch("an object in { }, true or false")
		}
		d.backup.First, d.backup.Latest = on, on
		return nil
	}
	return v.members(oneOf("key", backupKeys), func(key string, m member) (err error) {
		switch key {
		case "backupFolderName":
			d.backup.Folder, err = backupFolder(m.value)
		case "firstBackupBeforeAutostub":
			d.backup.First, err = m.value.boolean()
		case "keepRuns":
			d.backup.KeepRuns, err = keepRuns(m.value)
		case "latestBackup":
			d.backup.Latest, err = m.value.boolean()
		}
		return err
	})
}

func (d *document) readOverride(pattern string, m member) error {
	l, err := readLayer(m.value, func(key string, m member) error {
		return m.name.errorf("%q holds for the whole project; move it to the top level", key)
	})
	d.overrides = append(d.overrides, override{pattern, l})
	return err
}

// config puts the document to work on dir. Its paths are relative to home; source is its
// sourceDirectory, resolved, or "" if that is missing.
func (d *document) config(home, root, source, dir string) *model.Config {
	d.settings.PathBase = pathBase(dir, home, source)
	digest := sha256.Sum256(slices.Concat([]byte(home+"\x00"+d.settings.PathBase+"\x00"), d.text))
	return &model.Config{
		Root:        root,
		Dir:         dir,
		Backup:      d.backup,
		Digest:      fmt.Sprintf("%x", digest),
		SettingsFor: func(dir string) *model.Settings { return d.settingsFor(home, dir) },
	}
}

// settingsFor lays each entry of "directories" that matches over the top level, in file order.
func (d *document) settingsFor(home, dir string) *model.Settings {
	settings := d.settings
	for _, o := range d.overrides {
		rel, err := filepath.Rel(home, dir)
		if err == nil && matchFolder(o.pattern, filepath.ToSlash(rel)) {
			o.layer.apply(&settings)
		}
	}
	if settings.Suffix == "" && settings.StubPackage == "" {
		settings.StubPackage = defaultStubPackage
	}
	return &settings
}

// slashes lets a path that was written on Windows work everywhere.
func slashes(path string) string { return strings.ReplaceAll(path, `\`, "/") }

// isAbsolute reports whether a slash path is absolute on any system.
func isAbsolute(path string) bool {
	hasDrive := len(path) > 1 && path[1] == ':'
	return hasDrive || strings.HasPrefix(path, "/")
}
