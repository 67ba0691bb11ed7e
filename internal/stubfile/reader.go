package stubfile

import (
	"go/ast"
	"go/token"
	"slices"
	"strings"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/workspace/goast"
	"github.com/autostub/autostub/internal/workspace/gofile"
	"github.com/autostub/autostub/internal/workspace/importpath"
)

// reader sorts the text of a stub file into what is autostub's and what is the person's.
// It goes by marker and shape, so every byte that it does not know is the person's.
type reader struct {
	input  *Input
	file   *model.StubFile
	tree   *gofile.Tree
	onDisk func(int) int // nil if the text is not the file's own
	entry  *model.Entry  // if the text is an archive entry's

	comments commentQueue
	section  string      // the last banner
	last     *model.Stub // the last stub of the section
	hooks    []hook
	types    map[string]ast.Expr // those that the file declares, once they are needed
}

// readDeclarations reads all that follows the package clause.
func (r *reader) readDeclarations() {
	for _, decl := range r.tree.Decls {
		p := r.readGap(decl.Pos())
		p.decl = decl
		p.inside = r.comments.takeBefore(decl.End())
		p.trailing = r.comments.takeTrailing(r.tree, decl.End())
		if group, ok := decl.(*ast.GenDecl); ok && group.Tok == token.IMPORT {
			r.readImports(group, p.doc, commentQueue(append(p.inside, p.trailing...)))
		} else {
			r.readDeclaration(p)
		}
	}
	r.readGap(r.tree.FileEnd + 1)
	r.linkHooks()
}

// readGap reads the comments up to a declaration. It returns what those above it say of it.
func (r *reader) readGap(next token.Pos) piece {
	comments := r.readArchive(r.comments.takeBefore(next))
	detached, attached := r.paragraphs(comments, next)
	for _, p := range detached {
		own, _ := r.readParagraph(p)
		r.addComment(own)
	}
	doc, id := r.readParagraph(attached)
	isTypeDoc := func(c *ast.Comment) bool { return r.isTypeDoc(sentenceOf(c), attached) }
	return piece{doc: doc.fromFirstWord(), id: id, hasLoneTypeDoc: id == "" && slices.ContainsFunc(attached, isTypeDoc)}
}

// readParagraph returns the person's lines that follow the last banner, and the id of a marker among them.
func (r *reader) readParagraph(p paragraph) (own paragraph, id string) {
	for _, c := range p {
		line, marker := sentenceOf(c), MarkerID(strings.TrimSpace(c.Text))
		switch {
		case isBanner(line):
			r.addComment(own)
			own, id = nil, ""
			r.enterSection(line)
		case marker != "":
			own, id = own.trimmed(), marker
		case line == extraHelp, line == archiveHelp, isHookDoc(line), r.isTypeDoc(line, p):
		default:
			own = append(own, c)
		}
	}
	return own, id
}

// enterSection lets the person's code among the hooks stay behind the last stub.
func (r *reader) enterSection(banner string) {
	r.section = banner
	if banner != hooksBanner {
		r.last = nil
	}
}

// addComment keeps a comment of the person's that belongs to no declaration.
func (r *reader) addComment(p paragraph) {
	if len(p.trimmed()) > 0 {
		r.addChunk(&model.Chunk{Line: r.tree.Line(p[0].Pos()), Code: &model.Code{Text: p.text()}})
	}
}

func (r *reader) addChunk(chunk *model.Chunk) {
	chunk.File, chunk.After = r.file, r.last
	r.file.Chunks = append(r.file.Chunks, chunk)
}

// readImports gives each import the person's comments above it and on its line.
func (r *reader) readImports(group *ast.GenDecl, doc paragraph, comments commentQueue) {
	if group.Lparen.IsValid() {
		r.addComment(doc)
		doc = nil
	}
	for _, spec := range group.Specs {
		above := append(doc, comments.takeBefore(spec.End())...)
		doc = nil
		var after paragraph
		for len(comments) > 0 && r.tree.Line(comments[0].Pos()) == r.tree.Line(spec.End()) {
			after = append(after, comments.takeBefore(comments[0].End())...)
		}
		imp := assumedImport(spec.(*ast.ImportSpec))
		imp.Above = above.text()
		imp.After = strings.ReplaceAll(after.text(), "\n", " ")
		r.file.Imports = append(r.file.Imports, imp)
	}
	r.addComment(paragraph(comments))
}

// assumedImport returns an import with the name that its line spells, or else that its path suggests.
func assumedImport(spec *ast.ImportSpec) *model.Import {
	path := goast.ImportPath(spec)
	if spec.Name != nil {
		return &model.Import{Path: path, Name: spec.Name.Name, Explicit: true}
	}
	return &model.Import{Path: path, Name: importpath.AssumedName(path)}
}
