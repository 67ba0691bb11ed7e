package parse

import (
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/workspace"
	"github.com/autostub/autostub/internal/workspace/gofile"
)

// mirrorsFile reports whether a file's declarations can have stubs. On demand, those of a test can
// too, although the default ignoreFilesRegex leaves out all tests: a test counts as its name less _test.
func (f *folder) mirrorsFile(path string) bool {
	if !f.settings.OnDemand || !workspace.IsTestName(path) {
		return f.selectsFile(path)
	}
	if f.scan == nil || !f.scan.TestsDeclare {
		return false // then the tests need not be parsed
	}
	if f.selectsFile(path) {
		return true
	}
	ignoresAllTests := !f.selectsFile(filepath.Join(f.dir, "x_test.go"))
	return ignoresAllTests && f.selectsFile(strings.TrimSuffix(path, "_test.go")+".go")
}

// selectsFile reports whether the file patterns take a file of the folder.
func (f *folder) selectsFile(path string) bool {
	match, ignore := f.settings.MatchFiles, f.settings.IgnoreFiles
	if match != nil && !f.fileMatches(match, path) {
		return false
	}
	return ignore == nil || !f.fileMatches(ignore, path)
}

// fileMatches tries a pattern on a file's name, and on its path from the settings' base.
func (f *folder) fileMatches(pattern *regexp.Regexp, path string) bool {
	if pattern.MatchString(filepath.Base(path)) {
		return true
	}
	rel, err := filepath.Rel(f.settings.PathBase, path)
	if err != nil {
		return false
	}
	// The default ignoreFilesRegex matches a leading dot or underscore, which is meant for hidden files.
	rel = filepath.ToSlash(rel)
	for strings.HasPrefix(rel, "../") {
		rel = rel[len("../"):]
	}
	if strings.Contains(rel, "/") && (rel[0] == '.' || rel[0] == '_') {
		rel = "/" + rel // a module such as _tools, which a go.work names
	}
	return pattern.MatchString(rel)
}

func (f *folder) hasNamePattern() bool {
	return f.settings.MatchNames != nil || f.settings.IgnoreNames != nil
}

func (f *folder) matchesName(name string) bool {
	return f.settings.MatchNames == nil || f.settings.MatchNames.MatchString(name)
}

func (f *folder) ignoresName(name string) bool {
	return f.settings.IgnoreNames != nil && f.settings.IgnoreNames.MatchString(name)
}

// selectsMethod takes a method if the name patterns take it or its whole type.
func (f *folder) selectsMethod(owner, name string) bool {
	if !f.hasNamePattern() {
		return true
	}
	fullName := model.Qualified(owner, name)
	return (f.matchesName(owner) || f.matchesName(fullName)) && !f.ignoresName(fullName)
}

// warnIfNothingMatches names the pattern that leaves a project with Go files without any stub.
// Otherwise a typo in a pattern would only give "up to date".
func (l *loader) warnIfNothingMatches() {
	hasFiles, hasStubs := l.whatIsMirrored()
	if hasStubs {
		return
	}
	for _, f := range l.walked {
		if f.settings.OnDemand {
			return // it is normal that no test asks for a stub yet, and one that does is told the reason
		}
		if f.settings.Kinds == 0 || hasFiles && !f.hasNamePattern() {
			continue
		}
		for _, path := range l.ws.GoFiles(f.dir) {
			if workspace.IsTestName(path) {
				continue
			}
			note := l.patternNote(f, path, hasFiles)
			if note != nil && l.isSource(path) {
				l.addNote(*note)
				return
			}
		}
	}
}

// whatIsMirrored reports whether the settings select any file, and any declaration.
func (l *loader) whatIsMirrored() (hasFiles, hasStubs bool) {
	for _, summary := range l.project.Settled {
		if summary.Stubs > 0 {
			return true, true
		}
		hasFiles = hasFiles || len(summary.Matched) > 0
	}
	isSelected := func(d *model.Decl) bool { return d.Mirrored || d.Frozen }
	for _, pkg := range l.project.Packages {
		if pkg.Broken {
			return true, true // as far as anyone can tell
		}
		for _, src := range pkg.Sources {
			if slices.ContainsFunc(src.Decls, isSelected) {
				return true, true
			}
			hasFiles = hasFiles || src.Mirrored
		}
	}
	return hasFiles, false
}

func (l *loader) isSource(path string) bool {
	text, _ := l.ws.Read(path)
	return workspace.ReadHead(path, text).Kind == workspace.Source
}

// patternNote returns the warning about the pattern that keeps a file from having stubs, or nil.
// A file pattern is not to blame if some other file is mirrored.
func (l *loader) patternNote(f *folder, path string, hasFiles bool) *model.Note {
	settings := f.settings
	isSelected := f.selectsFile(path)
	switch {
	case !isSelected && hasFiles:
		return nil
	case settings.MatchFiles != nil && !f.fileMatches(settings.MatchFiles, path):
		return l.noteAtKey("matchFilesRegex", settings.MatchFiles, "matches no Go file")
	case !isSelected:
		return l.noteAtKey("ignoreFilesRegex", settings.IgnoreFiles, "leaves out every Go file")
	case settings.MatchNames != nil:
		return l.noteAtKey("matchNamesRegex", settings.MatchNames, "matches no declaration that can have a stub")
	case settings.IgnoreNames != nil:
		return l.noteAtKey("ignoreNamesRegex", settings.IgnoreNames, "leaves no declaration that can have a stub")
	}
	return nil
}

func (l *loader) noteAtKey(key string, pattern *regexp.Regexp, problem string) *model.Note {
	at := model.Place{Path: l.cfg.File}
	text, _ := l.ws.Read(l.cfg.File)
	if offset := strings.Index(text, strconv.Quote(key)); offset >= 0 {
		at = gofile.PlaceOf(l.cfg.File, text, offset)
	}
	return new(model.NewNote(model.Warning, "nothing-matches", at, "nothing is mirrored: %s %q %s", key, pattern, problem))
}
