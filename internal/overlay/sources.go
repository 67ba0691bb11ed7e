package overlay

import (
	"bytes"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/autostub/autostub/internal/edit"
	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/parallel"
	"github.com/autostub/autostub/internal/workspace"
)

// sources is the Go files of the main modules and of what they import, as seen through the user's overlay. What cannot be
// read or parsed is passed over: the go command will report it.
type sources struct {
	workspace *workspace.Workspace
	modules   []*workspace.Module
	overlay   map[string]string // the user's, with absolute paths
	contents  map[string][]byte
	parsed    map[string]*file
	folders   map[string][]string // the Go files of each folder that was asked for
	// outsidePaths has the import path of each folder outside the main modules that was asked for.
	outsidePaths map[string]string
}

func newSources(s search) (*sources, error) {
	overlay, err := readUserOverlay(s)
	if err != nil {
		return nil, fmt.Errorf("cannot read the -overlay: %w", err)
	}
	var changes []model.Change
	for path, replacement := range overlay {
		content, _ := os.ReadFile(replacement) // nil for "", which deletes the file
		changes = append(changes, model.Change{Path: path, New: content})
	}
	src := &sources{
		workspace:    workspace.New(workspace.WithChanges(nil, changes), s.Folders[0]),
		overlay:      overlay,
		contents:     map[string][]byte{},
		parsed:       map[string]*file{},
		folders:      map[string][]string{},
		outsidePaths: map[string]string{},
	}
	for _, dir := range s.Modules {
		if m, _ := src.workspace.ModuleOf(dir); m != nil {
			src.modules = append(src.modules, m)
		}
	}
	return src, nil
}

func readUserOverlay(s search) (map[string]string, error) {
	overlay := map[string]string{}
	if s.UserOverlay == "" {
		return overlay, nil
	}
	var user overlayFile
	if err := readJSON(s.UserOverlay, &user); err != nil {
		return nil, err
	}
	for from, to := range user.Replace {
		if to != "" {
			to = workspace.Absolute(s.Folders[0], to)
		}
		overlay[workspace.Absolute(s.Folders[0], from)] = to
	}
	return overlay, nil
}

func (s *sources) read(name string) []byte {
	text, _ := s.workspace.Read(name)
	return edit.Bytes(text)
}

// walk lists the Go files of the main modules that "./..." covers from each root.
func (s *sources) walk(roots []string) []string {
	var all []string
	for _, root := range roots {
		if _, seen := s.folders[root]; seen {
			continue
		}
		tree, err := s.workspace.Walk(root)
		if err != nil {
			continue
		}
		for _, f := range tree.Folders {
			if _, seen := s.folders[f.Dir]; !seen && slices.Contains(s.modules, f.Module) {
				s.folders[f.Dir] = f.GoFiles()
				all = append(all, s.folders[f.Dir]...)
			}
		}
	}
	return all
}

// matching reads the files in parallel, and returns those whose content passes the test, in order.
func (s *sources) matching(files []string, test func(content []byte) bool) []string {
	passed := make([]string, len(files))
	parallel.Each(len(files), func(i int) {
		if test(s.read(files[i])) {
			passed[i] = files[i]
		}
	})
	return slices.DeleteFunc(passed, func(name string) bool { return name == "" })
}

// declaring parses the files of a folder that may declare a name.
func (s *sources) declaring(dir, word string) []*file {
	return s.parseMatching(dir, func(content []byte) bool { return mayDeclare(content, word) })
}

// parseMatching parses the files of a folder whose content passes a test. Outside the main modules
// it leaves out the tests, which nothing can import.
func (s *sources) parseMatching(dir string, test func(content []byte) bool) []*file {
	if _, seen := s.folders[dir]; !seen {
		s.folders[dir] = s.workspace.GoFiles(dir)
	}
	var files []*file
	for _, name := range s.folders[dir] {
		isOutsideTest := s.isOutside(dir) && strings.HasSuffix(name, "_test.go")
		if isOutsideTest || !test(s.cached(name)) {
			continue
		}
		if f := s.parse(name); f != nil {
			files = append(files, f)
		}
	}
	return files
}

// mayDeclare is a quick look for a name that is not part of a longer one, selected, or in a comment line.
func mayDeclare(src []byte, name string) bool {
	for end := 0; ; {
		i := bytes.Index(src[end:], []byte(name))
		if i < 0 {
			return false
		}
		start := end + i
		end = start + len(name)
		if start == 0 || end == len(src) {
			continue
		}
		standsAlone := strings.IndexByte(" \t\n,;()/", src[start-1]) >= 0 && strings.IndexByte(" \t\r\n,=([*/", src[end]) >= 0
		line := bytes.TrimSpace(src[bytes.LastIndexByte(src[:start], '\n')+1 : start])
		if standsAlone && !bytes.HasPrefix(line, []byte("//")) {
			return true
		}
	}
}

func (s *sources) cached(name string) []byte {
	if _, ok := s.contents[name]; !ok {
		s.contents[name] = s.read(name)
	}
	return s.contents[name]
}

func (s *sources) parse(name string) *file {
	if _, ok := s.parsed[name]; !ok {
		s.parsed[name] = parseFile(name, s.cached(name))
	}
	return s.parsed[name]
}

// importPathOf returns the import path of the package of a file.
func (s *sources) importPathOf(f *file) string {
	if importPath, isOutside := s.outsidePaths[f.dir()]; isOutside {
		return importPath
	}
	return s.moduleOf(f).ImportPath(f.dir())
}

func (s *sources) isOutside(dir string) bool { return s.outsidePaths[dir] != "" }

// moduleOf returns the module of a file that is not outside.
func (s *sources) moduleOf(f *file) *workspace.Module {
	m, _ := s.workspace.ModuleOf(f.dir())
	return m
}

// mainFolderOf returns the folder of a package of a main module, or "".
func (s *sources) mainFolderOf(importPath string) string {
	return s.workspace.FolderAmong(s.modules, importPath)
}

// file is a parsed Go file.
type file struct {
	*ast.File
	path string
	src  []byte
}

// parseFile returns nil for a file with a syntax error.
func parseFile(name string, src []byte) *file { return parseAs(parser.ParseComments, name, src) }

// parseImports is parseFile, up to the end of the imports.
func parseImports(name string, src []byte) *file { return parseAs(parser.ImportsOnly, name, src) }

func parseAs(mode parser.Mode, name string, src []byte) *file {
	src = bytes.TrimPrefix(src, []byte(edit.ByteOrderMark)) // it is legal only at the very start
	syntax, err := parser.ParseFile(token.NewFileSet(), name, src, mode|parser.SkipObjectResolution)
	if err != nil {
		return nil
	}
	return &file{syntax, name, src}
}

func (f *file) dir() string { return filepath.Dir(f.path) }

func (f *file) offset(pos token.Pos) int { return int(pos - f.FileStart) }

func (f *file) text(node ast.Node) string {
	return string(f.src[f.offset(node.Pos()):f.offset(node.End())])
}

// preamble is the text up to the end of the imports, and the embed directives.
func (f *file) preamble() string {
	end := f.Name.End()
	if len(f.Imports) > 0 {
		end = f.Imports[len(f.Imports)-1].End()
	}
	text := slices.Clone(f.src[:f.offset(end)])
	for line := range bytes.Lines(f.src) {
		if bytes.Contains(line, []byte("//go:embed")) {
			text = append(text, line...)
		}
	}
	return string(text)
}
