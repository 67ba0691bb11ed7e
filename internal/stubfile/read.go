package stubfile

import (
	"go/ast"
	"go/token"
	"path/filepath"
	"slices"
	"strings"

	"github.com/autostub/autostub/internal/edit"
	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/workspace/gofile"
)

// Input is a stub file to read, and what must be known of the package that it mirrors.
type Input struct {
	Path   string
	Text   string // as on disk
	Header *Header

	SourceDir     string
	SourcePackage string // its name
	// TypeOf returns the definition of a type that the source declares, or nil.
	TypeOf func(name string) ast.Expr
	// Licence is the text of the header setting.
	Licence string
}

// Read sorts a stub file into what is autostub's and what is the person's. The imports have the
// names that their paths suggest.
//
// A file with a git conflict yields several versions, which the planner merges like any stubs that
// share an id. A file that cannot be read yields none, and a note of level Error.
func Read(in *Input) ([]*model.StubFile, *model.Note) {
	if in.Header.Err != nil {
		return nil, new(model.NewNote(model.Error, "bad-header", model.Place{Path: in.Path, Line: in.Header.Line}, "%v", in.Header.Err))
	}
	text := edit.Plain(in.Text)
	tree, problem := gofile.Parse(in.Path, text)
	if problem == nil {
		return []*model.StubFile{in.read(tree, diskOffsets(in.Text))}, nil
	}
	if versions, note := in.readConflict(text); len(versions) > 0 {
		return versions, note
	}
	return nil, problem
}

// read reads one version of the file. onDisk is nil unless that is the file's own text.
func (in *Input) read(tree *gofile.Tree, onDisk func(offset int) int) *model.StubFile {
	f := &model.StubFile{
		Path:    in.Path,
		Text:    in.Text,
		Format:  in.Header.Format,
		Spare:   strings.HasSuffix(in.Path, model.SpareSuffix),
		Source:  filepath.Join(in.SourceDir, in.Header.Source),
		Package: tree.Name.Name,
		Suffix:  model.DefaultSuffix,
		Tag:     model.DefaultTag,
	}
	if f.Format > 1 {
		f.Dir = "."
	}
	r := &reader{input: in, file: f, tree: ungrouped(tree)}
	if r.tree == tree {
		r.onDisk = onDisk
	}
	r.readPreamble()
	r.readDeclarations()
	if f.ConstraintSum == "" {
		f.ConstraintSum = Checksum(f.Tag)
	}
	return f
}

// diskOffsets maps offsets in a text without its byte order mark and CRs to offsets in the text as saved.
func diskOffsets(saved string) func(int) int {
	text := strings.TrimPrefix(saved, edit.ByteOrderMark)
	var dropped []int // where each CR was, in the text without them
	for rest := text; ; {
		i := strings.Index(rest, "\r\n")
		if i < 0 {
			break
		}
		dropped = append(dropped, len(text)-len(rest)+i-len(dropped))
		rest = rest[i+2:]
	}
	return func(offset int) int {
		droppedBefore, _ := slices.BinarySearch(dropped, offset)
		return len(saved) - len(text) + offset + droppedBefore
	}
}

// ungrouped dissolves the type and var groups into which a person has gathered stubs.
func ungrouped(tree *gofile.Tree) *gofile.Tree {
	var edits []edit.Edit
	replace := func(start, end token.Pos, text string) {
		edits = append(edits, edit.Edit{Start: tree.Offset(start), End: tree.Offset(end), New: text})
	}
	for _, decl := range tree.Decls {
		group, ok := decl.(*ast.GenDecl)
		if !ok || !isGroupOfStubs(tree, group) {
			continue
		}
		replace(group.Pos(), group.Lparen+1, "")
		for _, spec := range group.Specs {
			replace(spec.Pos(), spec.Pos(), group.Tok.String()+" ")
		}
		replace(group.Rparen, group.Rparen+1, "")
	}
	if len(edits) == 0 {
		return tree
	}
	text, err := edit.Apply(tree.Text, edits)
	if err != nil {
		return tree
	}
	if flat, problem := gofile.Parse("", text); problem == nil {
		return flat
	}
	return tree
}

func isGroupOfStubs(tree *gofile.Tree, group *ast.GenDecl) bool {
	isTypeOrVar := group.Tok == token.TYPE || group.Tok == token.VAR
	return isTypeOrVar && group.Lparen.IsValid() && strings.Contains(tree.TextOf(group), markerPrefix)
}
