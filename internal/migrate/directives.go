package migrate

import (
	"go/parser"
	"go/token"
	"path/filepath"
	"slices"
	"strings"

	"github.com/autostub/autostub/internal/edit"
	"github.com/autostub/autostub/internal/migrate/core"
	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/refactor/typecheck"
	"github.com/autostub/autostub/internal/workspace/platform"
)

// dropDirectives deletes the go:generate lines of the deleted mocks, and a file that has nothing else.
func (m *migration) dropDirectives(c *cleanup) {
	if len(c.deleted) == 0 {
		return
	}
	edited := map[string][]byte{}
	for _, change := range m.testEdits() {
		edited[change.Path] = change.New
	}
	for _, f := range m.project.Files {
		if m.project.IsMockFile(f.Path) || f.Linked || f.IsStub() {
			continue
		}
		old := f.Text()
		if edited[f.Path] != nil {
			old = string(edited[f.Path])
		}
		lines := m.deadDirectives(c, f, old)
		if len(lines) == 0 {
			continue
		}
		text := edit.KeepFormatted(old, withoutLines(old, lines))
		change := model.Change{Path: f.Path, Old: []byte(old), New: []byte(text)}
		if isEmptyFile(text) {
			change.New = nil
		} else if !platform.Ordinary(f.Head().Condition) && !f.IsTest() && !strings.Contains(text, ":generate") {
			c.note(model.Place{Path: f.Path}, "this file no longer generates mocks: delete it if that was all it was for")
		}
		c.changes = append(c.changes, change)
	}
}

func (m *migration) deadDirectives(c *cleanup, f *typecheck.File, text string) []lineRange {
	if !strings.Contains(text, ":generate") {
		return nil
	}
	fset := token.NewFileSet()
	syntax, err := parser.ParseFile(fset, f.Path, text, parser.ParseComments|parser.SkipObjectResolution)
	if err != nil {
		return nil
	}
	var lines []lineRange
	for _, group := range syntax.Comments {
		for _, comment := range group.List {
			at := fset.PositionFor(comment.Pos(), false)
			lineStart := strings.LastIndexByte(text[:at.Offset], '\n') + 1
			isAlone := strings.Trim(text[lineStart:at.Offset], " \t"+edit.ByteOrderMark) == ""
			if isAlone && m.isDead(c, f.Folder.Dir, comment.Text) {
				lines = append(lines, lineRange{at.Line, at.Line})
			}
		}
	}
	return lines
}

// isDead reports whether a comment is a directive that generates only deleted mocks.
func (m *migration) isDead(c *cleanup, dir, comment string) bool {
	directive, _, _ := strings.Cut(comment, " ")
	if !strings.HasSuffix(directive, ":generate") {
		return false
	}
	for _, translator := range m.req.Translators {
		if !slices.ContainsFunc(translator.Commands, func(command string) bool { return typecheck.ContainsWord(comment, command) }) {
			continue
		}
		outputs := m.outputsOf(translator, dir, comment)
		if len(outputs) == 0 {
			return slices.Contains(c.retired, translator)
		}
		return !slices.ContainsFunc(outputs, func(file *core.MockFile) bool { return !c.deleted[file] })
	}
	return false
}

// outputsOf returns the mock files that a directive in dir writes: the one whose path it has, or
// else those below dir whose interface it names.
func (m *migration) outputsOf(translator *core.Translator, dir, directive string) []*core.MockFile {
	args := strings.FieldsFunc(directive, func(r rune) bool { return strings.ContainsRune(" \t\r\"'=>", r) })
	var byName []*core.MockFile
	for _, file := range m.project.MockFiles {
		if file.Translator != translator {
			continue
		}
		if slices.ContainsFunc(args, func(arg string) bool { return filepath.Join(dir, arg) == file.Path }) {
			return []*core.MockFile{file}
		}
		isNamed := func(mock *core.Mock) bool { return typecheck.ContainsWord(directive, mock.Source.Name) }
		isNear := file.Folder.Dir == dir || filepath.Dir(file.Folder.Dir) == dir
		if isNear && slices.ContainsFunc(file.Mocks, isNamed) {
			byName = append(byName, file)
		}
	}
	return byName
}

// isEmptyFile reports whether a file has no more than its package clause and a build line.
func isEmptyFile(text string) bool {
	for line := range strings.Lines(edit.Plain(text)) {
		line = strings.TrimSpace(line)
		isFrame := func(prefix string) bool { return strings.HasPrefix(line, prefix) }
		if line != "" && !slices.ContainsFunc([]string{"package ", "//go:build ", "// +build "}, isFrame) {
			return false
		}
	}
	return true
}

// lineRange is the lines from first to last, which count from 1.
type lineRange struct{ first, last int }

// withoutLines deletes lines, and the blank line that would then be doubled or last.
func withoutLines(text string, ranges []lineRange) string {
	var kept []string
	number, justDeleted := 0, false
	endsBlank := func() bool { return len(kept) > 0 && strings.TrimSpace(kept[len(kept)-1]) == "" }
	for line := range strings.Lines(text) {
		number++
		if slices.ContainsFunc(ranges, func(r lineRange) bool { return r.first <= number && number <= r.last }) {
			justDeleted = true
			continue
		}
		if !justDeleted || !endsBlank() || strings.TrimSpace(line) != "" {
			kept = append(kept, line)
		}
		justDeleted = false
	}
	if justDeleted && endsBlank() {
		kept = kept[:len(kept)-1]
	}
	return strings.Join(kept, "")
}
