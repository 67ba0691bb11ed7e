package config

import (
	"regexp"
	"slices"

	"github.com/autostub/autostub/internal/model"
)

const (
	defaultMatchFiles  = `\.go$`
	defaultIgnoreFiles = `(^[._])|(_test\.go$)|(_stub\.go$)`
	defaultSuffix      = "Stub"
	defaultKeepRuns    = 100
	defaultRuntime     = "internal/stub"
	defaultStubPackage = "{package}stub" // when stubs keep their names
)

func defaultSettings() model.Settings {
	return model.Settings{
		MatchFiles:  regexp.MustCompile(defaultMatchFiles),
		IgnoreFiles: regexp.MustCompile(defaultIgnoreFiles),
		Suffix:      defaultSuffix,
		Kinds:       model.Interface | model.Concrete | model.Func | model.Var,
		BuildTag:    "!nostub",
		FileSuffix:  "_stub.go",
		Runtime:     defaultRuntime,
		UpdateTests: true,
	}
}

// An assignment gives one setting the value that the file has for it.
type assignment func(*model.Settings)

// packageKeys are the keys that can differ from package to package.
var packageKeys = map[string]func(value) (assignment, error){
	"matchFilesRegex":  key(pattern, func(s *model.Settings, re *regexp.Regexp) { s.MatchFiles = re }),
	"ignoreFilesRegex": key(pattern, func(s *model.Settings, re *regexp.Regexp) { s.IgnoreFiles = re }),
	"matchNamesRegex":  key(pattern, func(s *model.Settings, re *regexp.Regexp) { s.MatchNames = re }),
	"ignoreNamesRegex": key(pattern, func(s *model.Settings, re *regexp.Regexp) { s.IgnoreNames = re }),
	"stubPrefix":       key(nameSuffix, func(s *model.Settings, suffix string) { s.Suffix = suffix }),
	"onDemand":         key(value.boolean, func(s *model.Settings, on bool) { s.OnDemand = on }),
	"markers":          key(markers, func(s *model.Settings, e model.Extent) { s.Markers = e }),
	"archive":          key(archive, func(s *model.Settings, e model.Extent) { s.Archive = e }),
	"kinds":            key(kinds, func(s *model.Settings, k model.Kind) { s.Kinds = k }),
	"unexported":       key(value.boolean, func(s *model.Settings, on bool) { s.Unexported = on }),
	"buildTag":         key(buildTag, func(s *model.Settings, tag string) { s.BuildTag = tag }),
	"header":           key(header, func(s *model.Settings, comments string) { s.Header = comments }),
	"stubFileSuffix":   key(fileSuffix, func(s *model.Settings, suffix string) { s.FileSuffix = suffix }),
	"stubPackage":      key(stubPackage, func(s *model.Settings, name string) { s.StubPackage = name }),
	"runtime":          key(runtimePath, func(s *model.Settings, path string) { s.Runtime = path }),
	"updateTests":      key(value.boolean, func(s *model.Settings, on bool) { s.UpdateTests = on }),
}

// key joins the way to read a key's value with the place to put it.
func key[T any](read func(value) (T, error), set func(*model.Settings, T)) func(value) (assignment, error) {
	return func(v value) (assignment, error) {
		parsed, err := read(v)
		return func(s *model.Settings) { set(s, parsed) }, err
	}
}

// layer is the package keys of one object: the top level, or an entry of "directories".
type layer struct {
	assignments []assignment
	stubPackage *value // nil unless the object has the key
}

// readLayer reads an object, and leaves the project's keys in it to other.
func readLayer(v value, other func(key string, m member) error) (layer, error) {
	var l layer
	known := slices.Concat(names(packageKeys), projectKeys)
	err := v.members(oneOf("key", slices.Concat(known, backupKeys)), func(key string, m member) error {
		read, ok := packageKeys[key]
		switch {
		case slices.Contains(backupKeys, key):
			return m.name.errorf(`%q belongs inside "backupForSafety": { }`, key)
		case !ok:
			return other(key, m)
		case key == "stubPackage":
			l.stubPackage = &m.value
		}
		assign, err := read(m.value)
		l.assignments = append(l.assignments, assign)
		return err
	})
	return l, err
}

func (l layer) apply(s *model.Settings) {
	for _, assign := range l.assignments {
		assign(s)
	}
}

// checkOver refuses a layer that asks for what cannot compile when it is laid over s.
func (l layer) checkOver(s model.Settings) error {
	l.apply(&s)
	namesClash := s.Suffix == "" && s.StubPackage == ""
	if l.stubPackage != nil && namesClash {
		return l.stubPackage.errorf(`cannot be "" while stubPrefix is false: stubs that keep their names need a package of their own`)
	}
	return nil
}
