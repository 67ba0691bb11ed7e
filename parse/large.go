package parse

import (
	"slices"
	"strings"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/stubfile"
	"github.com/autostub/autostub/internal/workspace/gofile"
	"github.com/autostub/autostub/internal/workspace/outline"
)

// The syntax tree of a file takes twenty times the memory of its text, and generated files of 20 MB
// exist. Only their interfaces get stubs. So a large generated file is parsed without its structs,
// funcs and values; a struct or a func is parsed once some other declaration leads to it.

// largeSize is where a generated file counts as large.
const largeSize = 1 << 20

// deferredDecls is the part of a large file that has not been parsed with the rest.
type deferredDecls struct {
	source model.Source // as it was before anything was parsed
	head   string       // the package clause and the imports
	texts  map[deferredKey][]string
	parsed map[deferredKey][]*decl // under the folder's lock
}

// deferredKey is a type or a func by its name, or methods by their receiver's.
type deferredKey struct {
	kind model.Kind
	name string
}

// readLarge reads a large generated file. It reports false if the file must be parsed as a whole
// after all: for its markers, or to find where its syntax is wrong.
func readLarge(src *file, text string) (content, bool) {
	if stubfile.HasDirective(text) || !gofile.ParsesInPieces(text, largeSize/16) {
		return content{}, false
	}
	deferred := &deferredDecls{source: *src.Source, texts: map[deferredKey][]string{}, parsed: map[deferredKey][]*decl{}}
	var names []string
	var skeleton strings.Builder
	copied := 0
	for d := range outline.All(text) {
		declText := d.Text[d.Start:]
		if d.Keyword == "package" || d.Keyword == "import" {
			deferred.head += declText + "\n"
		} else if !mayBeInterface(d) {
			if d.IsTopLevel() {
				names = append(names, d.Names...)
			}
			if key, ok := deferredKeyOf(d); ok {
				deferred.texts[key] = append(deferred.texts[key], declText)
			}
			continue
		}
		// What is left out keeps its line ends, so that the rest keeps its places.
		skeleton.WriteString(strings.Repeat("\n", strings.Count(text[copied:d.Offset], "\n")))
		skeleton.WriteString(d.Text)
		copied = d.Offset + len(d.Text)
	}
	syntax, problem := gofile.Parse(src.Path, skeleton.String())
	if problem != nil {
		return content{}, false
	}
	src.Text, src.deferred = text, deferred
	return content{packageName: src.Package, file: src, names: append(names, src.index(syntax)...)}, true
}

// mayBeInterface says no only where a glance is enough, as for "type T struct" and "type T int32".
func mayBeInterface(d outline.Decl) bool {
	if d.Keyword != "type" {
		return false
	}
	if len(d.Names) != 1 {
		return true
	}
	definition, ok := strings.CutPrefix(d.Text[d.Start:], "type "+d.Names[0]+" ")
	if !ok {
		return true
	}
	isStruct := strings.HasPrefix(definition, "struct {") || strings.HasPrefix(definition, "struct{")
	return !isStruct && !slices.Contains(enumTypes, strings.TrimSpace(definition))
}

var enumTypes = []string{"int", "int32", "int64", "string"}

func deferredKeyOf(d outline.Decl) (deferredKey, bool) {
	switch {
	case d.Keyword == "type":
		return deferredKey{model.Concrete, d.Names[0]}, true
	case d.Receiver != "":
		return deferredKey{model.Method, d.Receiver}, true
	case d.Keyword == "func":
		return deferredKey{model.Func, d.Names[0]}, true
	}
	return deferredKey{}, false
}

// withDeferred returns the declarations that were parsed, and those that the folder's large files
// have under a key.
func (f *folder) withDeferred(decls []*decl, kind model.Kind, name string) []*decl {
	for _, src := range f.largeFiles {
		key := deferredKey{kind, name}
		texts := src.deferred.texts[key]
		if len(texts) == 0 {
			continue
		}
		f.mu.Lock()
		if _, known := src.deferred.parsed[key]; !known {
			src.deferred.parsed[key] = src.parsePart(src.deferred.source, src.deferred.head, texts)
		}
		decls = slices.Concat(decls, src.deferred.parsed[key])
		f.mu.Unlock()
	}
	return decls
}
