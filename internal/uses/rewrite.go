package uses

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

	"github.com/autostub/autostub/internal/locate"
	"github.com/autostub/autostub/internal/model"
)

// edits is what is to change in one file.
type edits struct {
	splices                 map[int]splice // by the offset at which they start
	addImports, dropImports []imported
	packages                map[int]*model.Import // in a stub file, of the uses that start at these offsets
}

type splice struct {
	end  int
	text string
}

type imported struct{ alias, path string }

func importOf(spec *ast.ImportSpec) imported {
	if spec.Name == nil {
		return imported{path: importPath(spec)}
	}
	return imported{spec.Name.Name, importPath(spec)}
}

func (i imported) localName() string { return cmp.Or(i.alias, path.Base(i.path)) }

const byteOrderMark = "\uFEFF"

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
		f.edits.splices = map[int]splice{}
	}
	f.edits.splices[s.offset(start)] = splice{s.offset(end), text}
}

// rewrite adds a file's edits to the result.
func (s *search) rewrite(f *file) {
	switch {
	case len(f.edits.splices) == 0:
	case s.isPlanned(f):
		names := map[int]string{}
		for offset, edit := range f.edits.splices {
			names[offset] = edit.text
		}
		if s.result.InStubFiles == nil {
			s.result.InStubFiles, s.result.Requalified = map[string]map[int]string{}, map[string]map[int]*model.Import{}
		}
		s.result.InStubFiles[f.path], s.result.Requalified[f.path] = names, f.edits.packages
	default:
		if text := f.edits.apply(f.text()); !bytes.Equal(text, f.text()) {
			s.result.Changes = append(s.result.Changes, model.Change{Path: f.path, Old: f.text(), New: text, Precious: true})
		}
	}
}

// apply gives the edited text, with the same line ends and byte order mark, and formatted if the old one was.
func (e edits) apply(old []byte) []byte {
	var text []byte
	done := 0
	for _, start := range slices.Sorted(maps.Keys(e.splices)) {
		text = append(append(text, old[done:start]...), e.splices[start].text...)
		done = e.splices[start].end
	}
	text = append(text, old[done:]...)

	usesCRLF := 2*bytes.Count(old, []byte("\r\n")) > bytes.Count(old, []byte("\n"))
	if len(e.addImports)+len(e.dropImports) > 0 {
		text = e.mendImports(text, usesCRLF)
	}
	if bytes.Equal(formatLike(old, usesCRLF), old) {
		if formatted := formatLike(text, usesCRLF); formatted != nil {
			return formatted
		}
	}
	return text
}

// formatLike runs gofmt, but keeps the line ends and the byte order mark. It gives nil for a syntax error.
func formatLike(text []byte, usesCRLF bool) []byte {
	body := bytes.TrimPrefix(text, []byte(byteOrderMark))
	formatted, err := format.Source(bytes.ReplaceAll(body, []byte("\r\n"), []byte("\n")))
	if err != nil {
		return nil
	}
	return slices.Concat(text[:len(text)-len(body)], withLineEnds(formatted, usesCRLF))
}

func withLineEnds(text []byte, usesCRLF bool) []byte {
	if usesCRLF {
		return bytes.ReplaceAll(text, []byte("\n"), []byte("\r\n"))
	}
	return text
}

// mendImports reprints only the package clause and the imports, so that unformatted code stays as it is.
func (e edits) mendImports(text []byte, usesCRLF bool) []byte {
	start, end := importSpan(text)
	head := bytes.ReplaceAll(text[start:end], []byte("\r\n"), []byte("\n"))
	for _, i := range e.addImports {
		head = addImport(head, i)
	}
	for _, i := range e.dropImports {
		head = editHead(head, func(fset *token.FileSet, f *ast.File) { astutil.DeleteNamedImport(fset, f, i.alias, i.path) })
	}
	return slices.Concat(text[:start], withLineEnds(bytes.TrimRight(head, "\n"), usesCRLF), text[end:])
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
		alone = len(f.Imports) > 0 && !slices.ContainsFunc(f.Imports, func(spec *ast.ImportSpec) bool { return !locate.LooksStandard(importPath(spec)) })
		astutil.AddNamedImport(fset, f, i.alias, i.path)
	})
	line := []byte("\t" + string(bytes.TrimSpace([]byte(i.alias+" "+strconv.Quote(i.path)))) + "\n")
	before, after, found := bytes.Cut(head, line)
	closing := bytes.Index(append([]byte("\n"), after...), []byte("\n)"))
	if !alone || !found || closing < 0 || locate.LooksStandard(i.path) {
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
