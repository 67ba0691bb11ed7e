package stubfile

import (
	"bytes"
	"fmt"
	"go/format"
	"path"
	"strings"
	"sync"

	"github.com/autostub/autostub/archive"
	"github.com/autostub/autostub/internal/model"
)

// File is all that goes into a stub file. The person's texts are final: their names have followed
// every rename, and Imports has what they need.
type File struct {
	Source     string // a slash path from the stub file
	Dir        string // the source's folder, as a slash path from its module
	Package    string
	Constraint string
	Suffix     string
	Tag        string
	Runtime    string // an import path; empty for plain stubs
	QuietLint  bool   // linters would report what the stubs only mirror

	Header     string // the comments that the file starts with, such as a licence
	Preamble   []model.Remark
	PackageDoc string
	Imports    *Imports
	Commented  []*model.Import // the imports that the person has put comments on
	Extra      []string
	Stubs      []*Stub
	Archive    []*model.Entry
}

// Stub is one marked declaration.
type Stub struct {
	ID, Name      string
	Kind          model.Kind
	Doc, Trailing string
	After         []string // the person's code that follows it
	TypeParams    []model.Param

	// Verbatim, if set, is the declaration's whole text, and VerbatimHook its hook's.
	Verbatim, VerbatimHook string

	StandsFor  string   // of a type: the source's name for it
	Field      string   // the runtime's field, in a type or a method's type
	Unexported []string // a type's unexported methods
	Fields     []model.Param
	OwnFields  []string

	Owner, Receiver string
	Signature       model.Signature
	Hook            string   // empty if it has none
	ResultNames     []string // the source's, if it has any

	Type     *model.Type // of a var
	CopyOf   *model.Type // the value of a var that nobody edited
	Edited   bool
	Body     string // if Edited: a body without its braces, or a value
	BodyType string // the type that the person gave to a var
}

// writer writes one file.
type writer struct {
	*File
	out        []byte
	needsGofmt bool     // the declaration at hand
	hidden     []string // the type parameters of all stubs, which no import may be named like
	runtime    string   // the runtime's name in the file, once it is needed
	err        error
}

// scratches holds buffers for the part of a file that is written before its head.
var scratches = sync.Pool{New: func() any { return new([]byte) }}

// Text returns the file, with LF line ends. It fails if a person's code no longer parses.
func (f *File) Text() ([]byte, error) {
	scratch := scratches.Get().(*[]byte)
	defer scratches.Put(scratch)
	w := &writer{File: f, out: (*scratch)[:0]}
	w.nameImports()
	w.banner(stubsBanner)
	for _, s := range f.Stubs {
		w.piece(func() { w.stub(s) })
		w.ownCode(s.After)
	}
	w.hooks()
	w.banner(archiveBanner)
	if len(f.Archive) > 0 {
		w.put(archiveHelp, "\n")
	}
	w.put(archive.Write(f.Archive))

	// The head comes last, when the imports are known.
	rest := w.out
	*scratch = rest
	w.out = make([]byte, 0, len(rest)+1024)
	w.head()
	return append(w.out, rest...), w.err
}

// nameImports lets signatures choose before the runtime does, so that they read as in the source.
func (w *writer) nameImports() {
	for _, s := range w.Stubs {
		for _, param := range s.TypeParams {
			w.hidden = appendNew(w.hidden, param.Name)
		}
	}
	use := func(t *model.Type) {
		if t == nil {
			return
		}
		for _, qualifier := range t.Qualifiers {
			w.Imports.Use(qualifier.Import, w.hidden)
		}
	}
	for _, s := range w.Stubs {
		use(s.Type)
		use(s.CopyOf)
		for _, list := range [...][]model.Param{s.TypeParams, s.Fields, s.Signature.Params, s.Signature.Results} {
			for _, param := range list {
				use(param.Type)
			}
		}
	}
}

// runtimeName imports the runtime under a name that no func's parameter hides.
func (w *writer) runtimeName() string {
	if w.runtime != "" {
		return w.runtime
	}
	hidden := w.hidden
	for _, s := range w.Stubs {
		namesRuntimeInBody := s.Kind == model.Func && s.Hook != ""
		for _, param := range s.Signature.Params {
			if namesRuntimeInBody && strings.HasPrefix(param.Name, "stub") {
				hidden = appendNew(hidden, param.Name)
			}
		}
	}
	w.runtime = w.Imports.Use(RuntimeImport(w.Runtime), hidden)
	return w.runtime
}

// RuntimeImport returns the import of a runtime, whose package is named stub in any folder.
func RuntimeImport(importPath string) *model.Import {
	return &model.Import{Path: importPath, Name: "stub", Explicit: path.Base(importPath) != "stub"}
}

func (w *writer) put(texts ...string) {
	for _, text := range texts {
		w.out = append(w.out, text...)
	}
}

func (w *writer) banner(text string) { w.put("\n", text, "\n") }

func (w *writer) ownCode(texts []string) {
	for _, text := range texts {
		w.piece(func() {
			w.needsGofmt = true
			w.put(text, "\n")
		})
	}
}

// piece writes a declaration after a blank line, and formats it if it turns out to need that.
func (w *writer) piece(write func()) {
	const clause = "package p\n"
	start := len(w.out)
	w.needsGofmt = false
	w.put("\n")
	write()
	if w.needsGofmt {
		asFile := append([]byte(clause), w.out[start:]...)
		w.out = append(w.out[:start], w.formatted(asFile)[len(clause):]...)
	}
}

// formatted repeats gofmt until it has nothing to change, since one pass is not always enough.
func (w *writer) formatted(text []byte) []byte {
	const mostPasses = 5
	for range mostPasses {
		next, err := format.Source(text)
		if err != nil {
			w.err = fmt.Errorf("this would not parse (%w):\n%s", err, text)
			break
		}
		if bytes.Equal(next, text) {
			break
		}
		text = next
	}
	return text
}
