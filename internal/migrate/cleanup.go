package migrate

import (
	"go/ast"
	"go/token"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/mod/modfile"

	"github.com/autostub/autostub/internal/migrate/core"
	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/refactor/typecheck"
	"github.com/autostub/autostub/internal/workspace/outline"
	"github.com/autostub/autostub/internal/workspace/platform"
)

// cleanup is the deletion of the mocks that nothing uses any more, and of what generates them.
type cleanup struct {
	changes []model.Change
	notes   []model.Note
	deleted map[*core.MockFile]bool
	// retired holds the generators of which the last mock goes.
	retired []*core.Translator
}

func (m *migration) cleanUp() *cleanup {
	c := &cleanup{deleted: map[*core.MockFile]bool{}}
	needed := map[*core.Mock]bool{}
	converted := map[*core.Mock]bool{}
	for _, d := range m.project.Users {
		for _, mock := range d.Keeps() {
			needed[mock] = true
		}
		for _, use := range d.Converting() {
			converted[use.Mock] = true
		}
	}

	public := map[string]bool{}
	for _, file := range m.project.MockFiles {
		wasConverted := slices.ContainsFunc(file.Mocks, func(mock *core.Mock) bool { return converted[mock] })
		isNeeded := slices.ContainsFunc(file.Mocks, func(mock *core.Mock) bool { return needed[mock] })
		switch {
		case isNeeded || !wasConverted && !m.covers(file.Folder.Dir):
		case file.Folder.Module == nil: // its importers cannot be found
		case mayHoldWork(file):
			c.note(model.Place{Path: file.Path}, "no test uses this file any more, but it is not as it was generated: delete it if you can")
		case isPublic(file):
			if !public[file.Folder.Dir] {
				c.note(model.Place{Path: file.Folder.Dir}, "no test here uses its mocks any more, but other modules may: delete them if none does")
			}
			public[file.Folder.Dir] = true
		default:
			c.deleted[file] = true
		}
	}
	m.keepImported(c)
	for _, translator := range m.req.Translators {
		if c.deletesAllOf(translator, m.project.MockFiles) {
			c.retired = append(c.retired, translator)
		}
	}

	m.dropDirectives(c)
	m.dropTools(c)
	m.nameConfiguration(c)
	for _, file := range m.project.MockFiles {
		if c.deleted[file] {
			c.changes = append(c.changes, model.Change{Path: file.Path, Old: []byte(file.Text())})
		}
	}
	return c
}

// keepImported spares the mocks of a package that a file will still import, if only for its side effects.
func (m *migration) keepImported(c *cleanup) {
	edited := map[string]string{}
	for _, change := range m.testEdits() {
		edited[change.Path] = string(change.New)
	}
	for file := range c.deleted {
		edited[file.Path] = ""
	}
	imported := map[string]bool{}
	for _, f := range m.project.Files {
		text, ok := edited[f.Path]
		if !ok {
			text = f.Text()
		}
		for _, quoted := range outline.Imports(text) {
			imported[strings.Trim(quoted, "\"`")] = true
		}
	}
	for file := range c.deleted {
		staysAPackage := slices.ContainsFunc(file.Folder.Files, func(f *typecheck.File) bool {
			return !f.IsTest() && !m.project.IsMockFile(f.Path) && platform.Ordinary(f.Head().Condition)
		})
		if imported[file.Folder.ImportPath()] && !staysAPackage && !file.IsTest() {
			delete(c.deleted, file)
		}
	}
}

func (c *cleanup) note(at model.Place, format string, args ...any) {
	c.notes = append(c.notes, model.NewNote(model.Info, codeCleanUp, at, format, args...))
}

func (c *cleanup) deletesAllOf(translator *core.Translator, files []*core.MockFile) bool {
	own := slices.DeleteFunc(slices.Clone(files), func(file *core.MockFile) bool { return file.Translator != translator })
	return len(own) > 0 && !slices.ContainsFunc(own, func(file *core.MockFile) bool { return !c.deleted[file] })
}

func mayHoldWork(file *core.MockFile) bool {
	return file.HasOtherCode || file.Linked || slices.ContainsFunc(file.Mocks, func(mock *core.Mock) bool { return mock.Problem != "" })
}

// isPublic reports whether another module can import one of a file's mocks.
func isPublic(file *core.MockFile) bool {
	isInternal := slices.Contains(strings.Split(file.Folder.ImportPath(), "/"), "internal")
	if file.IsTest() || isInternal || file.Package() == "main" {
		return false
	}
	return slices.ContainsFunc(file.Mocks, func(mock *core.Mock) bool { return token.IsExported(mock.Name) })
}

// dropTools takes the retired generators out of go.mod's tool lines, which "go mod tidy" would keep.
func (m *migration) dropTools(c *cleanup) {
	for _, dir := range m.moduleDirs(c) {
		file := filepath.Join(dir, "go.mod")
		text, err := m.project.Workspace.Read(file)
		if err != nil {
			continue
		}
		parsed, err := modfile.Parse(file, []byte(text), nil)
		if err != nil {
			continue
		}
		var lines []lineRange
		for _, tool := range parsed.Tool {
			if c.isRetired(tool.Path) {
				lines = append(lines, c.toolLines(parsed, tool))
			}
		}
		if len(lines) > 0 {
			c.changes = append(c.changes, model.Change{Path: file, Old: []byte(text), New: []byte(withoutLines(text, lines))})
		}
	}
}

// toolLines returns a tool's line, or its whole block if all tools there go.
func (c *cleanup) toolLines(file *modfile.File, tool *modfile.Tool) lineRange {
	stays := func(line *modfile.Line) bool { return !c.isRetired(line.Token[0]) }
	for _, statement := range file.Syntax.Stmt {
		block, ok := statement.(*modfile.LineBlock)
		if ok && slices.Contains(block.Line, tool.Syntax) && !slices.ContainsFunc(block.Line, stays) {
			return lineRange{block.Start.Line, block.RParen.Pos.Line}
		}
	}
	return lineRange{tool.Syntax.Start.Line, tool.Syntax.End.Line}
}

func (m *migration) moduleDirs(c *cleanup) []string {
	var dirs []string
	for _, file := range m.project.MockFiles {
		if module := file.Folder.Module; c.deleted[file] && module != nil && !slices.Contains(dirs, module.Dir) {
			dirs = append(dirs, module.Dir)
		}
	}
	return dirs
}

// isRetired reports whether an import path is that of a retired generator's command.
func (c *cleanup) isRetired(importPath string) bool {
	elements := strings.Split(importPath, "/")
	return slices.ContainsFunc(c.retired, func(translator *core.Translator) bool {
		return slices.ContainsFunc(translator.Commands, func(command string) bool { return slices.Contains(elements, command) })
	})
}

// nameConfiguration names what is left of the generators that have lost mocks.
func (m *migration) nameConfiguration(c *cleanup) {
	tree, err := m.project.Workspace.Walk(m.cfg.Root)
	if err != nil {
		return
	}
	for _, translator := range m.req.Translators {
		hasLostMocks := slices.ContainsFunc(m.project.MockFiles, func(file *core.MockFile) bool {
			return file.Translator == translator && c.deleted[file]
		})
		advice := "take the deleted mocks out of this configuration of %s"
		if slices.Contains(c.retired, translator) {
			advice = "delete this configuration: no mock of %s is left"
		}
		for _, folder := range tree.Folders {
			for _, entry := range folder.Entries {
				if hasLostMocks && slices.Contains(translator.ConfigFiles, entry.Name()) {
					c.note(model.Place{Path: filepath.Join(folder.Dir, entry.Name())}, advice, translator.Name)
				}
			}
		}
	}
	for _, f := range m.project.Files {
		if slices.ContainsFunc(f.ImportPaths(), c.isRetired) {
			m.nameToolImports(c, f)
		}
	}
}

func (m *migration) nameToolImports(c *cleanup, f *typecheck.File) {
	for _, spec := range f.Syntax().Imports {
		importPath := strings.Trim(spec.Path.Value, `"`)
		if isBlank(spec.Name) && c.isRetired(importPath) {
			c.note(m.project.Place(spec.Pos()), "delete this import: no mock needs %s any more", importPath)
		}
	}
}

func isBlank(name *ast.Ident) bool { return name != nil && name.Name == "_" }
