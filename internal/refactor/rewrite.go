package refactor

import (
	"bytes"
	"cmp"
	"go/ast"
	"go/format"
	"go/parser"
	"go/token"
	"maps"
	"path"
	"slices"
	"strconv"

	"golang.org/x/tools/go/ast/astutil"

	"github.com/autostub/autostub/internal/gotext"
	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/workspace/goast"
	"github.com/autostub/autostub/internal/workspace/importpath"
)

// edits is what is to change in one file.
type edits struct {
	splices                 map[int]gotext.Edit // by the offset at which they start
	addImports, dropImports []imported
	packages                map[int]*model.Import // in a stub file, of the uses that start at these offsets
}

type imported struct{ alias, path string }

func importOf(spec *ast.ImportSpec) imported {
	if spec.Name == nil {
		return imported{path: goast.ImportPath(spec)}
	}
	return imported{spec.Name.Name, goast.ImportPath(spec)}
}

func (i imported) localName() string { return cmp.Or(i.alias, path.Base(i.path)) }

func (s *search) rename(f *file, v verdict) {
	if v.target.New != v.Name {
		s.replace(f, v.Pos(), v.End(), v.target.New)
	}
}

func (s *search) replace(f *file, start, end token.Pos, text string) {
	if f.linked {
		s.warn(f, start, "this should now read %s, but the file is a symbolic link and is left as it is", text)
		return
	}
	if f.edits.splices == nil {
		f.edits.splices = map[int]gotext.Edit{}
	}
	f.edits.splices[s.offset(start)] = gotext.Edit{Start: s.offset(start), End: s.offset(end), Text: text}
}

// rewrite adds a file's edits to the result.
func (s *search) rewrite(f *file) {
	switch {
	case len(f.edits.splices) == 0:
		if len(f.sites) > 0 && !f.isStub() {
			s.progress.record(f.path, string(f.text()), string(f.text()))
		}
	case s.isPlanned(f):
		names := map[int]string{}
		for offset, edit := range f.edits.splices {
			names[offset] = edit.Text
		}
		if s.result.InStubFiles == nil {
			s.result.InStubFiles, s.result.Requalified = map[string]map[int]string{}, map[string]map[int]*model.Import{}
		}
		s.result.InStubFiles[f.path], s.result.Requalified[f.path] = names, f.edits.packages
	default:
		if text := f.edits.apply(string(f.text())); !bytes.Equal(text, f.text()) {
			s.result.Changes = append(s.result.Changes, model.Change{Path: f.path, Old: f.text(), New: text, Precious: true})
			s.progress.record(f.path, string(f.text()), string(text))
		}
	}
}

// apply gives the edited text, with the same line ends and byte order mark, and formatted if the old one was.
func (e edits) apply(old string) []byte {
	text := gotext.Splice(old, slices.Collect(maps.Values(e.splices)))
	if len(e.addImports)+len(e.dropImports) > 0 {
		text = e.mendImports(text, gotext.Style{CRLF: gotext.StyleOf(old).CRLF})
	}
	return gotext.KeepFormatted(old, text)
}

// mendImports reprints only the package clause and the imports, so that unformatted code stays as it is.
func (e edits) mendImports(text []byte, style gotext.Style) []byte {
	start, end := importSpan(text)
	head := []byte(gotext.Plain(string(text[start:end])))
	for _, i := range e.addImports {
		head = addImport(head, i)
	}
	for _, i := range e.dropImports {
		head = editHead(head, func(fset *token.FileSet, f *ast.File) { astutil.DeleteNamedImport(fset, f, i.alias, i.path) })
	}
	return slices.Concat(text[:start], style.Apply(bytes.TrimRight(head, "\n")), text[end:])
}

// importSpan gives the offsets of the package clause's start and of the last import's end, with its comment.
func importSpan(text []byte) (start, end int) {
	fset := token.NewFileSet()
	f, _ := parser.ParseFile(fset, "", text, parser.ImportsOnly|parser.SkipObjectResolution) // it parsed before
	last := f.Name.End()
	if len(f.Decls) > 0 {
		last = f.Decls[len(f.Decls)-1].End()
	}
	start, end = fset.File(last).Offset(f.Package), fset.File(last).Offset(last)
	rest, _, _ := bytes.Cut(text[end:], []byte("\n"))
	if bytes.HasPrefix(bytes.TrimSpace(rest), []byte("//")) {
		end += len(bytes.TrimSuffix(rest, []byte("\r")))
	}
	return start, end
}

// addImport puts an import beside its nearest relative, and apart from the standard library's.
func addImport(head []byte, i imported) []byte {
	alone := false
	head = editHead(head, func(fset *token.FileSet, f *ast.File) {
		alone = len(f.Imports) > 0 && !slices.ContainsFunc(f.Imports, func(spec *ast.ImportSpec) bool { return !importpath.LooksStandard(goast.ImportPath(spec)) })
		astutil.AddNamedImport(fset, f, i.alias, i.path)
	})
	line := []byte("\t" + string(bytes.TrimSpace([]byte(i.alias+" "+strconv.Quote(i.path)))) + "\n")
	before, after, found := bytes.Cut(head, line)
	closing := bytes.Index(append([]byte("\n"), after...), []byte("\n)"))
	if !alone || !found || closing < 0 || importpath.LooksStandard(i.path) {
		return head
	}
	return slices.Concat(before, after[:closing], []byte("\n"), line, after[closing:])
}

func editHead(head []byte, edit func(*token.FileSet, *ast.File)) []byte {
	fset := token.NewFileSet()
	f, err := parser.ParseFile(fset, "", head, parser.ParseComments|parser.SkipObjectResolution)
	if err != nil {
		return head
	}
	edit(fset, f)
	var out bytes.Buffer
	if format.Node(&out, fset, f) != nil {
		return head
	}
	return out.Bytes()
}
