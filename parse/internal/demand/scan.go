package demand

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"iter"
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"github.com/autostub/autostub/internal/edit"
	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/stubfile"
	"github.com/autostub/autostub/internal/workspace"
	"github.com/autostub/autostub/internal/workspace/importpath"
	"github.com/autostub/autostub/internal/workspace/outline"
	"github.com/autostub/autostub/internal/workspace/platform"
)

// query is what the scans of one run look for.
type query struct {
	suffixes []string
	helpers  map[string]bool // of the whole project; they count only after a qualifier
	runtimes []string
	key      string
}

// newQuery takes the helpers from the scans that are known so far.
func (x *Index) newQuery(runtimes []string) *query {
	q := &query{helpers: map[string]bool{}, runtimes: runtimes}
	for _, f := range x.folders {
		if f.settings.OnDemand && !slices.Contains(q.suffixes, f.settings.Suffix) {
			q.suffixes = append(q.suffixes, f.settings.Suffix)
		}
		if f.scan != nil {
			for _, name := range f.scan.Helpers {
				q.helpers[name] = true
			}
		}
	}
	slices.Sort(q.suffixes)
	text := fmt.Sprintf("%q %q %q", q.suffixes, slices.Sorted(maps.Keys(q.helpers)), runtimes)
	q.key = fmt.Sprintf("%.8x", sha256.Sum256([]byte(text)))
	return q
}

// looksLikeStub reports whether a name has one of the suffixes. An empty suffix does not count.
func (q *query) looksLikeStub(name string) bool {
	return slices.ContainsFunc(q.suffixes, func(suffix string) bool { return suffix != "" && hasSuffix(name, suffix) })
}

// keepsNames reports whether some stubs have the names of their sources, so that any exported name may be one.
func (q *query) keepsNames() bool { return slices.Contains(q.suffixes, "") }

// goFile is a file that is being scanned.
type goFile struct {
	path, text string
	head       workspace.Head
}

// scanner scans one folder.
type scanner struct {
	*query
	result  *model.Scan
	helpers map[string]bool // of the folder's own stub files, exported or not
}

func (q *query) scan(ws *workspace.Workspace, f *folder) *model.Scan {
	s := &scanner{query: q, result: &model.Scan{Key: q.key}, helpers: map[string]bool{}}
	var files []goFile
	for _, entry := range f.Entries {
		if !workspace.IsInput(entry) {
			continue
		}
		file := goFile{path: filepath.Join(f.Dir, entry.Name())}
		file.text, _ = ws.Read(file.path)
		file.head = workspace.ReadHead(file.path, file.text)
		s.survey(file)
		isBuilt := workspace.IsGoFile(entry) && !platform.Ignored(file.head.Condition)
		if isBuilt && file.head.Kind != workspace.RuntimeFile {
			files = append(files, file)
		}
	}
	for _, file := range files {
		if s.mayMention(file) {
			s.addMentions(file)
		}
	}
	s.result.TestsDeclare = s.result.TestsDeclare || s.testsDeclareMentioned(files)
	s.result.Helpers = sortedSet(s.result.Helpers)
	s.result.Runtimes = sortedSet(s.result.Runtimes)
	return s.result
}

// sortedSet also copies the strings, so that they do not keep the texts of files in memory.
func sortedSet(list []string) []string {
	slices.Sort(list)
	list = slices.Compact(list)
	for i := range list {
		list[i] = strings.Clone(list[i])
	}
	return list
}

// survey notes what a file's head and imports tell.
func (s *scanner) survey(file goFile) {
	hasDirective := stubfile.HasDirective(file.text)
	s.result.HasTraces = s.result.HasTraces || hasDirective || file.head.Kind == workspace.StubFile
	switch file.head.Kind {
	case workspace.RuntimeFile:
		return
	case workspace.StubFile:
		s.surveyStubFile(file)
	case workspace.Test:
		s.result.TestsDeclare = s.result.TestsDeclare || hasDirective
	case workspace.Source:
		if s.result.Package == "" && !platform.Ignored(file.head.Condition) {
			s.result.Package = strings.Clone(file.head.Package)
		}
	}
	for _, quoted := range outline.Imports(file.text) {
		path := strings.Trim(quoted, `"`)
		if runtime := strings.TrimSuffix(path, "/is"); slices.Contains(s.runtimes, runtime) {
			s.result.Runtimes = append(s.result.Runtimes, runtime)
		}
	}
}

func (s *scanner) surveyStubFile(file goFile) {
	s.result.HasStubFiles = true
	if workspace.IsTestName(stubfile.ReadHead(file.text).Header.Source) {
		s.result.TestsDeclare = true
	}
	for _, name := range topLevelNames(file.text) {
		if s.looksLikeStub(name) {
			continue
		}
		s.helpers[name] = true
		if token.IsExported(name) {
			s.result.Helpers = append(s.result.Helpers, name)
		}
	}
}

// topLevelNames returns the names that a file declares, less its methods.
func topLevelNames(text string) []string {
	var names []string
	for d := range outline.All(text) {
		if d.IsTopLevel() {
			names = append(names, d.Names...)
		}
	}
	return names
}

// mayMention is a quick look at a file's text, which spares most files the parser.
func (s *scanner) mayMention(file goFile) bool {
	// A stub file is full of its own names, which the sync reads anyway.
	onlyQualified := file.head.Kind == workspace.StubFile
	if s.keepsNames() || len(s.helpers) > 0 && !onlyQualified {
		return true
	}
	for _, suffix := range s.suffixes {
		if hasNameWithSuffix(file.text, suffix, onlyQualified) {
			return true
		}
	}
	return len(s.query.helpers) > 0 && selectsAny(file.text, s.query.helpers)
}

// hasNameWithSuffix reports whether a text has a word such as StoreStub, or only one such as x.StoreStub.
func hasNameWithSuffix(text, suffix string, onlyQualified bool) bool {
	for from := 0; ; {
		i := strings.Index(text[from:], suffix)
		if i < 0 {
			return false
		}
		before := strings.TrimRightFunc(text[:from+i], isNameRune)
		word := wordAt(text, len(before))
		if hasSuffix(word, suffix) && (!onlyQualified || strings.HasSuffix(before, ".")) {
			return true
		}
		from = max(len(before)+len(word), from+i+1)
	}
}

// selectsAny reports whether a text has one of the names after a dot.
func selectsAny(text string, names map[string]bool) bool {
	for {
		_, after, found := strings.Cut(text, ".")
		if !found {
			return false
		}
		if names[wordAt(after, 0)] {
			return true
		}
		text = after
	}
}

func wordAt(text string, start int) string {
	rest := strings.TrimLeftFunc(text[start:], isNameRune)
	return text[start : len(text)-len(rest)]
}

func isNameRune(r rune) bool { return r == '_' || unicode.IsLetter(r) || unicode.IsDigit(r) }

// addMentions parses a file, as far as it can be parsed.
func (s *scanner) addMentions(file goFile) {
	fset := token.NewFileSet()
	syntax, err := parser.ParseFile(fset, file.path, edit.Bytes(file.text), 0)
	scanned := model.ScannedFile{
		Path:       file.path,
		Package:    strings.Clone(file.head.Package),
		IsStubFile: file.head.Kind == workspace.StubFile,
		Broken:     err != nil,
		Imports:    workspace.ImportsOf(syntax.Imports),
	}
	seen := map[[2]string]bool{}
	runtimeNames := map[string]bool{}
	for qualifier, name := range freeNames(syntax) {
		if isRuntimePackage[qualifier] && !s.looksLikeStub(name.Name) {
			runtimeNames[qualifier] = true
		}
		key := [2]string{qualifier, name.Name}
		if seen[key] || !s.matters(scanned, qualifier, name.Name) {
			continue
		}
		seen[key] = true
		at := fset.PositionFor(name.Pos(), false)
		scanned.Mentions = append(scanned.Mentions, model.Mention{Qualifier: qualifier, Name: name.Name, Line: at.Line, Column: at.Column})
	}
	scanned.Unimported = unimported(scanned, runtimeNames)
	if scanned.Broken || len(scanned.Mentions) > 0 {
		s.result.Files = append(s.result.Files, scanned)
	}
}

var isRuntimePackage = map[string]bool{"stub": true, "is": true}

// unimported returns those of the runtime's package names that no import seems to provide. Other
// libraries are named "is" too, so that name counts only in a file that also uses "stub".
func unimported(file model.ScannedFile, used map[string]bool) []string {
	if file.IsStubFile || !used["stub"] {
		return nil
	}
	for _, line := range file.Imports {
		delete(used, cmp.Or(line.Name, importpath.AssumedName(line.Path)))
	}
	return sortedSet(slices.Collect(maps.Keys(used)))
}

func (s *scanner) matters(file model.ScannedFile, qualifier, name string) bool {
	if qualifier == "" {
		return !file.IsStubFile && (s.looksLikeStub(name) || s.helpers[name])
	}
	mayBeInStubFile := s.looksLikeStub(name) || s.query.helpers[name] || s.keepsNames()
	return token.IsExported(name) && mayBeInStubFile
}

// freeNames yields each name that a file uses but does not declare, with the qualifier "". Where a
// selector follows such a name, it also yields that, with the name as its qualifier.
//
// The parser's own resolution goes by scopes, so in "connStub := &connStub{}" it finds the type.
// What it cannot tell is whether the key in a literal is a field; no stub is used as a key.
func freeNames(file *ast.File) iter.Seq2[string, *ast.Ident] {
	isFree := map[*ast.Ident]bool{}
	for _, ident := range file.Unresolved { //nolint:staticcheck // types are not to be had in code that lacks its stubs
		isFree[ident] = true
	}
	return func(yield func(string, *ast.Ident) bool) {
		for node := range ast.Preorder(file) {
			switch n := node.(type) {
			case *ast.Ident:
				if isFree[n] && !yield("", n) {
					return
				}
			case *ast.SelectorExpr:
				qualifier, _ := n.X.(*ast.Ident)
				if isFree[qualifier] && !yield(qualifier.Name, n.Sel) {
					return
				}
			}
		}
	}
}

// testsDeclareMentioned reports whether a test declares what a file of the folder names the stub of.
func (s *scanner) testsDeclareMentioned(files []goFile) bool {
	wanted := map[string]bool{}
	for _, file := range s.result.Files {
		for _, mention := range file.Mentions {
			for _, suffix := range s.suffixes {
				for _, name := range SourceNames(mention.Name, suffix) {
					wanted[name] = true
				}
			}
		}
	}
	isWanted := func(name string) bool { return wanted[name] }
	return len(wanted) > 0 && slices.ContainsFunc(files, func(file goFile) bool {
		return file.head.Kind == workspace.Test && slices.ContainsFunc(topLevelNames(file.text), isWanted)
	})
}
