package stubfile

import (
	"go/ast"
	"go/token"
	"slices"
	"strings"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/workspace/goast"
)

// piece is a top-level declaration of a stub file, with its comments.
type piece struct {
	decl                  ast.Decl
	id                    string // of its marker
	doc, inside, trailing paragraph
	hasLoneTypeDoc        bool // autostub's sentence stands above it, and no marker
}

// extent covers the declaration and the comments after it.
func (p piece) extent() span { return span{p.decl.Pos(), p.trailing.endOr(p.decl.End())} }

// readDeclaration reads a hook, a stub or a declaration of the person's. Where it could be either
// of the last two, it is read both ways, and the planner decides.
func (r *reader) readDeclaration(p piece) {
	if r.entry != nil && r.entry.Reason != model.WithType {
		p.id = r.entry.ID
	}
	if h, isHook := r.asHook(p); isHook {
		r.addComment(p.doc)
		r.hooks = append(r.hooks, h)
		return
	}
	stub := r.asStub(p)
	if p.id == "" || stub == nil {
		chunk := r.asChunk(p)
		if stub != nil && r.mayHaveLostMarker(stub) {
			chunk.AsStub = stub
		}
		r.addChunk(chunk)
		return
	}
	if r.entry == nil && mayBeHelper(stub) {
		stub.AsChunk = r.asChunk(p)
		stub.AsChunk.File, stub.AsChunk.After = r.file, r.last
	}
	r.file.Stubs = append(r.file.Stubs, stub)
	r.last, r.section = stub, stubsBanner
}

// mayHaveLostMarker reports whether an unmarked declaration could be a stub. Outside the stubs'
// section, one that has nothing of a stub is the person's, whatever its name.
func (r *reader) mayHaveLostMarker(stub *model.Stub) bool {
	isAmongStubs := r.last != nil || r.section == stubsBanner
	return isAmongStubs || stub.Shaped || stub.Owner != ""
}

// mayBeHelper reports whether a marked declaration could be the person's: one that was typed below
// a marker, or begun as a copy of a stub.
func mayBeHelper(stub *model.Stub) bool {
	prologueNamesAnother := stub.Label != "" && stub.Label != stub.Name
	return !stub.Shaped || prologueNamesAnother
}

// asChunk reads a declaration as the person's code.
func (r *reader) asChunk(p piece) *model.Chunk {
	w := r.newWalker()
	w.topLevel(p.decl)
	chunk := &model.Chunk{Line: r.tree.Line(p.decl.Pos()), Code: w.code(lineOf(p.doc.text()), p.extent())}
	switch decl := p.decl.(type) {
	case *ast.FuncDecl:
		chunk.Names, chunk.Owner = []string{decl.Name.Name}, goast.ReceiverType(decl)
	case *ast.GenDecl:
		for _, name := range goast.DeclaredBy(decl) {
			chunk.Names = append(chunk.Names, name.Name)
		}
	}
	declaresNothing := func(name string) bool { return name == "_" || name == "init" && chunk.Owner == "" }
	chunk.Names = slices.DeleteFunc(chunk.Names, declaresNothing)
	return chunk
}

// asStub reads a declaration as a stub, or returns nil if it cannot be one.
func (r *reader) asStub(p piece) *model.Stub {
	stub := &model.Stub{File: r.file, Line: r.tree.Line(p.decl.Pos()), ID: p.id, Doc: p.doc.text(), Whole: r.textOf(p.extent())}
	stub.Shaped = p.id == "" && r.hasGeneratedComment(p)
	p.trailing = r.withoutIDComment(p.trailing, p.id, isPristineDecl(p.decl))
	stub.Trailing = strings.TrimLeft(r.tree.Between(p.decl.End(), p.extent().end), " \t;")

	if fn, ok := p.decl.(*ast.FuncDecl); ok {
		if fn.Body == nil {
			return nil
		}
		r.readFunc(stub, fn, p.inside)
		return stub
	}
	group := p.decl.(*ast.GenDecl)
	if len(goast.DeclaredBy(group)) != 1 {
		return nil
	}
	switch spec := group.Specs[0].(type) {
	case *ast.TypeSpec:
		stub.Doc = r.withoutTypeDoc(p.doc).text()
		r.readType(stub, spec, p.inside)
	case *ast.ValueSpec:
		r.readValue(stub, group.Tok, spec, p.inside)
		if stub.Edited() {
			stub.Whole = r.textOf(p.extent()) // less the id comment
		}
	}
	return stub
}

// hasGeneratedComment reports whether a declaration has a stub type's doc, or an id comment. Once
// its marker is gone, nothing else shows that a var or a type without the runtime is a stub.
func (r *reader) hasGeneratedComment(p piece) bool {
	isIDComment := func(c *ast.Comment) bool { return r.isIDComment(c, p.id, isPristineDecl(p.decl)) }
	return p.hasLoneTypeDoc || slices.ContainsFunc(p.trailing, isIDComment)
}

// readValue reads a var or a const. One that only copies its source is pristine.
func (r *reader) readValue(stub *model.Stub, keyword token.Token, spec *ast.ValueSpec, comments paragraph) {
	stub.Kind, stub.Name = model.Var, spec.Names[0].Name
	if keyword == token.CONST {
		stub.Kind = model.Const
	}
	leftovers := r.idCommentSpans(comments, stub.ID)
	comments = r.withoutIDComment(comments, stub.ID, false)
	if len(spec.Values) == 0 {
		stub.Altered = len(comments) > 0
		return
	}
	value := span{spec.Values[0].Pos(), spec.End()}
	stub.Altered = len(comments.without(value)) > 0

	w := r.newWalker()
	w.walk(spec.Type)
	w.walk(spec.Values[0])
	stub.Body = w.code("", value, value.within(leftovers)...)
	if spec.Type != nil {
		stub.ValueType = w.code("", spanOf(spec.Type))
		return
	}
	stub.CopyOf = r.sourceNameIn(spec.Values[0])
	name := stub.Name
	if r.entry != nil {
		name = r.entry.Name // which keeps up with the suffix
	}
	if stub.CopyOf != "" && stub.CopyOf == SourceName(name, r.file.Suffix) {
		stub.Body = nil
	}
}

// sourceNameIn returns the Limit of Limit or store.Limit, and "" for any other expression.
func (r *reader) sourceNameIn(expr ast.Expr) string {
	if selector, ok := expr.(*ast.SelectorExpr); ok && goast.IdentName(selector.X) == r.input.SourcePackage {
		return selector.Sel.Name
	}
	return goast.IdentName(expr)
}

func (r *reader) textOf(s span) string { return r.tree.Between(s.start, s.end) }
