package rename

import (
	"go/ast"
	"go/scanner"
	"go/token"

	"github.com/autostub/autostub/internal/refactor/typecheck"
)

// site is an identifier that is spelled like a target.
type site struct {
	*ast.Ident
	top      ast.Decl
	fn       *ast.FuncType     // of the innermost function, if any
	selector *ast.SelectorExpr // if it follows a dot
	literal  *ast.CompositeLit // if it is a key
	binds    bool              // it names a field, a parameter or a label
}

// collectSites finds the sites of a file. Cheap tests come first: most files have none.
func (s *search) collectSites(f *typecheck.File) {
	if !f.IsEditable() || !s.mentionsTarget(f) || !s.sees(f.Folder) {
		return
	}
	if f.IsBroken() {
		s.listWords(f)
		return
	}
	for _, decl := range f.Syntax().Decls {
		carries := func(r role) bool { return s.carriesIn(f, decl, r) }
		ast.PreorderStack(decl, nil, func(n ast.Node, stack []ast.Node) bool {
			if f.IsStub() && typecheck.IsGenerated(n, stack) {
				return false
			}
			if id, ok := n.(*ast.Ident); ok && !s.twins[id] && s.mayMean(f, id.Name, carries) != nil {
				s.sites[f] = append(s.sites[f], newSite(id, stack))
				f.Focus(decl)
			}
			return true
		})
	}
	// To tell whether a move leaves an import unused takes the whole file.
	if s.moves && f.HasFocus() {
		f.FocusAll()
	}
}

func newSite(id *ast.Ident, stack []ast.Node) site {
	at := site{Ident: id, top: stack[0].(ast.Decl)}
	switch parent := stack[len(stack)-1].(type) {
	case *ast.SelectorExpr:
		if parent.Sel == id {
			at.selector = parent
		}
	case *ast.KeyValueExpr:
		if parent.Key == id {
			at.literal, _ = stack[len(stack)-2].(*ast.CompositeLit)
		}
	case *ast.Field:
		at.binds = parent.Type != id
	case *ast.LabeledStmt, *ast.BranchStmt:
		at.binds = true
	}
	for _, n := range stack {
		switch n := n.(type) {
		case *ast.FuncDecl:
			at.fn = n.Type
		case *ast.FuncLit:
			at.fn = n.Type
		}
	}
	return at
}

// mentionsTarget reports whether a file has the name of a target that it may use.
func (s *search) mentionsTarget(f *typecheck.File) bool {
	for word := range typecheck.Words(f.Text()) {
		if s.words[word] != nil && s.mayMean(f, word, s.carriedBy(f)) != nil {
			return true
		}
	}
	return false
}

// mayMean returns a target that a name may denote in some code of a file, or nil.
func (s *search) mayMean(f *typecheck.File, name string, carries func(role) bool) *target {
	for _, t := range s.words[name] {
		if t.reaches(f) && (t.hasDistinctiveName() || carries(t.role)) {
			return t
		}
	}
	return nil
}

// listWords warns of each possible use in a file that does not parse.
func (s *search) listWords(f *typecheck.File) {
	var tokens scanner.Scanner
	tokens.Init(s.Fset.AddFile(f.Path, -1, len(f.Text())), []byte(f.Text()), nil, 0)
	for pos, tok, text := tokens.Scan(); tok != token.EOF; pos, tok, text = tokens.Scan() {
		if t := s.mayMean(f, text, s.carriedBy(f)); tok == token.IDENT && t != nil {
			s.warnUnsure(pos, t, "the file does not parse")
		}
	}
}
