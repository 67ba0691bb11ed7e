package refactor

import (
	"go/ast"
	"go/scanner"
	"go/token"

	"github.com/autostub/autostub/internal/workspace/goast"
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
func (s *search) collectSites(f *file) {
	if !s.mentionsTarget(f) || f.unmerged || !s.editable(f) || !s.seesTarget(f) {
		return
	}
	syntax := s.parse(f)
	if f.broken {
		s.listWords(f)
		return
	}
	isStub := f.isStub()
	for _, decl := range syntax.Decls {
		carries := func(r role) bool { return f.carriesIn(decl, r) }
		ast.PreorderStack(decl, nil, func(n ast.Node, stack []ast.Node) bool {
			if isStub && isGenerated(n, stack) {
				return false
			}
			if id, ok := n.(*ast.Ident); ok && !s.twins[id] && s.mayMean(f, id.Name, carries) != nil {
				f.sites = append(f.sites, newSite(id, stack))
			}
			return true
		})
	}
	if len(f.sites) > 0 {
		for _, spec := range s.prune(f).Imports {
			s.direct[goast.ImportPath(spec)] = true
		}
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
func (s *search) mentionsTarget(f *file) bool {
	for word := range wordsIn(f.text()) {
		if s.words[string(word)] != nil && s.mayMean(f, string(word), f.carries) != nil {
			return true
		}
	}
	return false
}

// mayMean gives a target that a name may denote in some code of a file, or nil.
func (s *search) mayMean(f *file, name string, carries func(role) bool) *target {
	for _, t := range s.words[name] {
		if f.follows(t) && (t.isTelling() || carries(t.role)) {
			return t
		}
	}
	return nil
}

// follows reports whether a file may be changed for a target. The source's names in the source are the person's.
func (f *file) follows(t *target) bool { return t.role != sourceDecl || !f.isSource() }

// seesTarget reports whether a file's package is, or imports however indirectly, one with a target.
func (s *search) seesTarget(f *file) bool {
	d := f.folder
	sees, known := s.sees[d]
	if !known {
		var paths []string
		for _, sibling := range d.files {
			paths = append(paths, sibling.importPaths()...)
		}
		sees = s.homes[d] || s.reaches(d.module, paths, func(d *folder) bool { return s.homes[d] })
		s.sees[d] = sees
	}
	return sees
}

// listWords warns of each possible use in a file that does not parse.
func (s *search) listWords(f *file) {
	var tokens scanner.Scanner
	tokens.Init(s.fset.AddFile(f.path, -1, len(f.text())), f.text(), nil, 0)
	for pos, tok, text := tokens.Scan(); tok != token.EOF; pos, tok, text = tokens.Scan() {
		if t := s.mayMean(f, text, f.carries); tok == token.IDENT && t != nil {
			s.warnUnsure(f, pos, t, "the file does not parse")
		}
	}
}
