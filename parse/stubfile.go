package parse

import (
	"cmp"
	"errors"
	"fmt"
	"go/ast"
	"go/token"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/autostub/autostub/internal/gotext"
	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/parallel"
)

// stubText is a stub file of which only the header has been read.
type stubText struct {
	path, text string
	source     string // the base name of the file that it mirrors
	ofParent   bool   // that file is in the folder above
	format     int
	problem    *model.Note
}

func newStubText(in *folder, path, text string, h head) *stubText {
	s := &stubText{path: path, text: text}
	err := s.readHeader(h.header)
	if err == nil && s.ofParent && in.module != nil && in.module.Dir == in.dir {
		err = errors.New("the header names a file outside the module")
	}
	if err != nil {
		// A newer format says whose it is. Any other trouble is this folder's.
		s.ofParent = s.ofParent && errors.Is(err, errNewer)
		s.problem = new(model.Notef(model.Error, model.Place{Path: path, Line: h.headerLine}, "%v", err))
	}
	return s
}

var errNewer = errors.New("upgrade autostub")

// readHeader takes only a file in the same folder or the one above, so that no header can lead
// anywhere else.
func (s *stubText) readHeader(header string) error {
	number, source, _ := strings.Cut(header, " ")
	format, err := strconv.Atoi(number)
	if err != nil || format < 1 {
		return errors.New("the header should be a format number and the name of a source file")
	}
	if source = strings.TrimSpace(source); strings.HasPrefix(source, `"`) {
		source, _ = strconv.Unquote(source)
	}
	s.format = format
	s.source, s.ofParent = strings.CutPrefix(source, "../")
	if format > model.Format {
		return fmt.Errorf("this file has format %d, and this autostub knows formats up to %d: %w", format, model.Format, errNewer)
	}
	if !strings.HasSuffix(s.source, ".go") || strings.Contains(s.source, "/") || filepath.Base(s.source) != s.source {
		return fmt.Errorf("the header should name a Go file in this folder or the one above, not %q", source)
	}
	return nil
}

// readStubFiles reads the stub files of the package, wherever earlier settings put them.
func (r *resolver) readStubFiles() {
	var texts []*stubText
	for _, f := range append([]*folder{r.own}, r.own.children...) {
		if !f.synced {
			continue
		}
		for _, s := range f.stubs {
			if s.ofParent == (f != r.own) {
				texts = append(texts, s)
				r.inputs[f] = true
			}
		}
		if f != r.own && f.hostsStubs() && f.partial {
			r.pkg.Broken = true // the file that cannot be read may be one of ours
		}
	}
	parsed := make([]parsedStubs, len(texts))
	parallel.Each(len(texts), func(i int) { parsed[i] = r.parseStubs(texts[i]) })
	for _, p := range parsed {
		if p.note != nil {
			r.pkg.Notes, r.pkg.Broken = append(r.pkg.Notes, *p.note), r.pkg.Broken || p.note.Level == model.Error
		}
		r.pkg.StubFiles = append(r.pkg.StubFiles, p.files...)
	}
	for _, f := range r.pkg.StubFiles {
		r.nameImports(f)
	}
}

type parsedStubs struct {
	files []*model.StubFile
	note  *model.Note
}

func (r *resolver) parseStubs(s *stubText) parsedStubs {
	if s.problem != nil {
		return parsedStubs{note: s.problem}
	}
	text := gotext.Plain(s.text)
	tree, problem := parseGo(s.path, text)
	if problem == nil {
		return parsedStubs{files: []*model.StubFile{r.readStubs(s, tree, true)}}
	}
	if merged := r.parseConflict(s, text); len(merged.files) > 0 {
		return merged
	}
	return parsedStubs{note: problem}
}

// readStubs reads a stub file's own text, or else one side of its conflict.
func (r *resolver) readStubs(s *stubText, tree *syntaxTree, own bool) *model.StubFile {
	f := &model.StubFile{
		Path: s.path, Text: s.text, Spare: strings.HasSuffix(s.path, model.SpareSuffix), Source: filepath.Join(r.own.dir, s.source),
		Format: s.format, Package: tree.Name.Name, Suffix: model.DefaultSuffix, Tag: model.DefaultTag,
	}
	if f.Format > 1 {
		f.Dir = "."
	}
	reader := &stubReader{folder: r.own, file: f, tree: ungrouped(tree)}
	if own && reader.tree == tree {
		reader.onDisk = diskOffsets(s.text)
	}
	reader.header = r.pkg.Settings.Header
	reader.read()
	f.ConstraintSum = cmp.Or(f.ConstraintSum, model.Checksum(f.Tag))
	return f
}

// diskOffsets maps offsets in a text without its BOM and CRs to offsets in the text as saved.
func diskOffsets(saved string) func(int) int {
	text := strings.TrimPrefix(saved, gotext.ByteOrderMark)
	var dropped []int // where each CR was
	for rest := text; ; {
		i := strings.Index(rest, "\r\n")
		if i < 0 {
			break
		}
		dropped = append(dropped, len(text)-len(rest)+i-len(dropped))
		rest = rest[i+2:]
	}
	return func(offset int) int {
		before, _ := slices.BinarySearch(dropped, offset)
		return len(saved) - len(text) + offset + before
	}
}

// ungrouped dissolves the type and var groups into which a person has gathered stubs.
func ungrouped(tree *syntaxTree) *syntaxTree {
	var out strings.Builder
	done := 0
	replace := func(start, end token.Pos, with string) {
		out.WriteString(tree.text[done:tree.offset(start)])
		out.WriteString(with)
		done = tree.offset(end)
	}
	for _, d := range tree.Decls {
		group, ok := d.(*ast.GenDecl)
		if !ok || !group.Lparen.IsValid() || group.Tok != token.TYPE && group.Tok != token.VAR || !strings.Contains(tree.textOf(group), model.MarkerPrefix) {
			continue
		}
		replace(group.Pos(), group.Lparen+1, "")
		for _, spec := range group.Specs {
			replace(spec.Pos(), spec.Pos(), group.Tok.String()+" ")
		}
		replace(group.Rparen, group.Rparen+1, "")
	}
	if done == 0 {
		return tree
	}
	if flat, problem := parseGo("", out.String()+tree.text[done:]); problem == nil {
		return flat
	}
	return tree
}

// nameImports gives every import of a stub file the name that its code knows it by.
func (r *resolver) nameImports(f *model.StubFile) {
	// Only a person's code needs the exact names, and finding them may take the go command.
	exact := len(f.Chunks) > 0 || slices.ContainsFunc(f.Stubs, (*model.Stub).Edited) || len(f.Archive) > 0
	imports := slices.Clone(f.Imports)
	for _, entry := range f.Archive {
		imports = append(imports, entry.Resolved...)
	}
	for _, imp := range imports {
		switch {
		case imp.Name == ".":
			if dep := r.imported(r.own, imp.Path); dep != nil {
				imp.Exports = dep.declares
			}
		case imp.Explicit || imp.Path == "C" || imp.Path == r.pkg.Runtime:
		case exact:
			imp.Name = cmp.Or(r.packageName(r.find(imp.Path)), imp.Name)
		default:
			imp.Name = r.likelyName(imp.Path)
		}
		imp.Missing = exact && r.own.module != nil && r.own.module.Folder(imp.Path) != "" && r.packageName(r.find(imp.Path)) == ""
		r.incomplete = r.incomplete || imp.Missing && slices.Contains(f.Imports, imp)
	}
	for _, name := range f.Unimported() {
		if r.locator.Near(nil, name) != "" {
			f.Standard = append(f.Standard, name)
		}
	}
}
