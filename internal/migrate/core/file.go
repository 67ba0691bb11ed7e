package core

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"sort"
	"strings"

	"golang.org/x/tools/go/ast/edge"
	"golang.org/x/tools/go/ast/inspector"

	"github.com/autostub/autostub/internal/refactor/rewrite"
)

// File is a test file with its pending edits. Pkg has its types. Imports are added and dropped as
// the edits need, and a local variable that only dropped code read is mended.
type File struct {
	*rewrite.File
	Package *Package
	Root    inspector.Cursor

	rewritten map[token.Pos]bool // the identifiers that an edit has covered
	idents    []token.Pos
	declared  map[string]bool // the names of its imports, and of what it declares in any scope
	lost      []*ast.Comment  // that edits have left out or that explain one, until the statement around them is done
	seenLost  map[*ast.Comment]bool
	// deletedUpTo holds where each run of deleted lines starts, by its end.
	deletedUpTo map[token.Pos]token.Pos
}

func (f *File) walk(at inspector.Cursor, rewriters []Rewriter) {
	for child := range at.Children() {
		f.walk(child, rewriters)
	}
	if at.Node() == nil {
		return
	}
	f.Package.current = at.Node().Pos()
	for _, rewriter := range rewriters {
		rewriter(f, at)
	}
}

// Replace puts text in place of a range, and of the edits inside it. A comment in the range that the
// text lacks moves above the statement. Every site of a mock must be covered by an edit, or by [File.Keep].
func (f *File) Replace(start, end token.Pos, text string) {
	f.File.Replace(start, end, text)
	f.cover(start, end)
	for _, comment := range f.CommentsIn(start, end) {
		if !strings.Contains(text, comment.Text) && !f.seenLost[comment] {
			f.seenLost[comment] = true
			f.lost = append(f.lost, comment)
		}
	}
}

// ReplaceNode is [File.Replace] for a node.
func (f *File) ReplaceNode(node ast.Node, text string) { f.Replace(node.Pos(), node.End(), text) }

// Append adds text after a node, as a part of it: [File.Text] of the node returns that too.
func (f *File) Append(node ast.Node, text string) {
	f.File.Replace(node.Pos(), node.End(), f.Text(node)+text)
}

// Keep says that a site of a mock is right as it is.
func (f *File) Keep(node ast.Node) { f.cover(node.Pos(), node.End()) }

func (f *File) cover(start, end token.Pos) {
	if f.rewritten == nil {
		f.rewritten, f.seenLost = map[token.Pos]bool{}, map[*ast.Comment]bool{}
		for at := range f.Root.Preorder((*ast.Ident)(nil)) {
			f.idents = append(f.idents, at.Node().Pos())
		}
		slices.Sort(f.idents)
	}
	i, _ := slices.BinarySearch(f.idents, start)
	for ; i < len(f.idents) && f.idents[i] < end; i++ {
		f.rewritten[f.idents[i]] = true
	}
}

func (f *File) isRewritten(pos token.Pos) bool { return f.rewritten[pos] }

func (f *File) wordAt(pos token.Pos) string {
	at, _ := f.Root.FindByPos(pos, pos+1)
	return f.Original(at.Node().Pos(), at.Node().End())
}

// CommentsIn returns the comments that start in a range.
func (f *File) CommentsIn(start, end token.Pos) []*ast.Comment {
	groups := f.Syntax().Comments
	var comments []*ast.Comment
	i := sort.Search(len(groups), func(i int) bool { return groups[i].End() > start })
	for ; i < len(groups) && groups[i].Pos() < end; i++ {
		for _, comment := range groups[i].List {
			if start <= comment.Pos() && comment.Pos() < end {
				comments = append(comments, comment)
			}
		}
	}
	return comments
}

// restoreComments puts the comments that the edits of a statement or declaration left out above it.
func (f *File) restoreComments(at inspector.Cursor) {
	node := at.Node()
	_, isDecl := at.Parent().Node().(*ast.File)
	if len(f.lost) == 0 || !isDecl && !IsInList(at) {
		return
	}
	var above strings.Builder
	text := f.Text(node)
	f.lost = slices.DeleteFunc(f.lost, func(comment *ast.Comment) bool {
		isInside := node.Pos() <= comment.Pos() && comment.Pos() < node.End()
		if isInside && !strings.Contains(above.String()+text, comment.Text) {
			above.WriteString(comment.Text + "\n" + f.IndentAt(node.Pos()))
		}
		return isInside
	})
	if above.Len() > 0 {
		f.File.Replace(node.Pos(), node.End(), above.String()+text)
	}
}

// Explain puts a comment above the statement around a position.
func (f *File) Explain(at token.Pos, text string) {
	f.lost = append(f.lost, &ast.Comment{Slash: at, Text: "// " + text})
}

// IsInList reports whether a node is a statement beside which others can stand.
func IsInList(at inspector.Cursor) bool {
	kind, _ := at.ParentEdge()
	return kind == edge.BlockStmt_List || kind == edge.CaseClause_Body || kind == edge.CommClause_Body
}

// Delete takes out a statement, a declaration or a field, with its line unless there is more on
// it. The comments inside it stay.
func (f *File) Delete(node ast.Node) {
	start, end := node.Pos(), node.End()
	indent := f.IndentAt(start)
	var kept []string
	for _, comment := range f.CommentsIn(start, end) {
		kept = append(kept, comment.Text)
	}
	rest, _, hasNewline := strings.Cut(f.Original(end, f.Syntax().FileEnd), "\n")
	startsLine := f.Separator(start) != "; "
	text := ""
	switch trimmed := strings.TrimSpace(rest); {
	case len(kept) > 0 && trimmed == "":
		text = strings.Join(kept, "\n"+indent)
	case len(kept) > 0:
		text = strings.Join(kept, "\n"+indent) + "\n"
	case startsLine && trimmed == "" && hasNewline:
		start -= token.Pos(len(indent))
		end += token.Pos(len(rest) + 1)
		start, end = f.withBlankLine(start, end)
	case strings.HasPrefix(trimmed, ";"):
		end += token.Pos(strings.Index(rest, ";") + 1)
	}
	f.Replace(start, end, text)
	f.Drop(node)
}

// withBlankLine extends whole lines that are deleted by the blank line that they would leave at the
// start or the end of a block.
func (f *File) withBlankLine(start, end token.Pos) (token.Pos, token.Pos) {
	if first, ok := f.deletedUpTo[start]; ok {
		start = first
	}
	before, after := f.Original(f.Syntax().FileStart, start), f.Original(end, f.Syntax().FileEnd)
	previous := strings.TrimSuffix(before, "\n")
	previous = previous[strings.LastIndexByte(previous, '\n')+1:]
	next, _, hasNext := strings.Cut(after, "\n")
	above, below := strings.TrimSpace(previous), strings.TrimSpace(next)
	opensBlock := strings.HasSuffix(above, "{") || strings.HasSuffix(above, "(")
	closesBlock := strings.HasPrefix(below, "}") || strings.HasPrefix(below, ")")
	hasBlankBelow := hasNext && below == ""
	switch {
	case hasBlankBelow && (opensBlock || above == ""):
		end += token.Pos(len(next) + 1)
	case above == "" && closesBlock:
		start -= token.Pos(len(previous) + 1)
	}
	if f.deletedUpTo == nil {
		f.deletedUpTo = map[token.Pos]token.Pos{}
	}
	f.deletedUpTo[end] = start
	return start, end
}

// Block is [Package.Block] at a node, for a use that stubs have no equal for.
func (f *File) Block(m *Mock, at ast.Node, format string, args ...any) {
	f.Package.Block(m, at.Pos(), NoEqual, format, args...)
}

// Selected returns the mock whose member a selector names, or nil. The member may be promoted from
// what the mock embeds, and the mock may itself be embedded in selector.X.
func (f *File) Selected(selector *ast.SelectorExpr) *Mock {
	return f.Package.folder.project.selectedMock(f.Pkg.Selections[selector])
}

// Callee returns the func, method or variable that a call names, or nil.
func (f *File) Callee(call *ast.CallExpr) types.Object { return rewrite.Callee(f.Pkg, call) }

// Constructs returns the mock that a call of a generated func makes, or nil.
func (f *File) Constructs(call *ast.CallExpr) *Mock {
	fn, ok := f.Callee(call).(*types.Func)
	if !ok || fn.Signature().Recv() != nil {
		return nil
	}
	if m := f.Package.Owner(fn); m != nil && m == f.Package.MockOf(f.Pkg.TypeOf(call)) {
		return m
	}
	return nil
}
