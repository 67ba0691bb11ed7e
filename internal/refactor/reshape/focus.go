package reshape

import (
	"errors"
	"go/ast"
	"go/scanner"
	"go/token"
	"strings"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/refactor/typecheck"
)

// focus picks the declarations that may use a target, by the names in them, so that only those are
// type-checked. It returns the warnings for the files that do not parse.
func (s *search) focus() []model.Note {
	sees := s.Sees(s.homes)
	var files []*typecheck.File
	usesStubs := map[*typecheck.Folder]bool{}
	for _, f := range s.Files {
		if s.mayHoldUses(f) && sees(f.Folder) {
			files = append(files, f)
			usesStubs[f.Folder] = usesStubs[f.Folder] || s.mentionsStubs(f)
		}
	}
	holders := map[string]bool{}
	for _, f := range files {
		s.addHolders(holders, f)
	}

	var notes []model.Note
	for _, f := range files {
		// A name such as Close is in half the files of a module, but few of those have a stub at hand.
		mayCall := usesStubs[f.Folder] || f.IsStub()
		mayReplace := typecheck.ContainsWord(f.Text(), "Replace")
		mayReadRecords := mayCall && strings.Contains(f.Text(), ".Calls(")
		isWanted := func(name string) bool {
			switch {
			case name == "Calls" && mayReadRecords:
				return true
			case s.hooks[name] != nil, holders[name]:
				return true
			case s.stubs[name] != nil && mayCall:
				return true
			}
			return s.sources[name] != nil && mayReplace
		}
		if !hasWord(f, isWanted) {
			continue
		}
		if f.IsBroken() {
			notes = append(notes, s.listHooks(f)...)
			continue
		}
		for _, decl := range f.Syntax().Decls {
			if mentions(f, decl, isWanted) {
				f.Focus(decl)
			}
		}
	}
	return notes
}

// mayHoldUses leaves out the source, unless it is a helper for tests.
func (s *search) mayHoldUses(f *typecheck.File) bool {
	if !f.IsEditable() {
		return false
	}
	if !f.IsSource() {
		return true
	}
	return !f.Head().Generated && (s.mentionsStubs(f) || strings.Contains(f.Text(), ".Hook"))
}

// mentionsStubs reports whether a person's file has a name that a stub or a hook may have.
func (s *search) mentionsStubs(f *typecheck.File) bool {
	if f.IsStub() {
		return false
	}
	suffix := s.cfg.SettingsFor(f.Folder.Dir).Suffix
	if strings.Contains(f.Text(), suffix) {
		return true
	}
	for hook := range s.hooks {
		if typecheck.ContainsWord(f.Text(), hook) {
			return true
		}
	}
	return false
}

// addHolders adds the names through which a hook can pass from one declaration to another: those
// of funcs, types and fields that spell a hook's type, and of variables that are set to a hook.
func (s *search) addHolders(holders map[string]bool, f *typecheck.File) {
	isHook := func(name string) bool { return isHookTypeName(name) || s.hooks[name] != nil }
	if !hasWord(f, isHook) || f.IsBroken() {
		return
	}
	for _, decl := range f.Syntax().Decls {
		if f.IsStub() && typecheck.IsGenerated(decl, nil) {
			continue
		}
		outside := ast.Node(decl)
		if fn, ok := decl.(*ast.FuncDecl); ok {
			outside = fn.Type
		}
		if !mentionsIn(outside, isHook) {
			continue
		}
		for _, name := range typecheck.DeclaredNames(decl) {
			holders[name.Name] = name.Name != "_"
		}
		if _, isFunc := decl.(*ast.FuncDecl); !isFunc {
			addFields(holders, decl, isHook)
		}
	}
}

func addFields(holders map[string]bool, decl ast.Decl, isHook func(string) bool) {
	for n := range ast.Preorder(decl) {
		if field, ok := n.(*ast.Field); ok && mentionsIn(field.Type, isHook) {
			for _, name := range field.Names {
				holders[name.Name] = true
			}
		}
	}
}

func hasWord(f *typecheck.File, isWanted func(string) bool) bool {
	for word := range typecheck.Words(f.Text()) {
		if isWanted(word) {
			return true
		}
	}
	return false
}

func mentionsIn(root ast.Node, isWanted func(string) bool) bool {
	for n := range ast.Preorder(root) {
		if id, ok := n.(*ast.Ident); ok && isWanted(id.Name) {
			return true
		}
	}
	return false
}

// mentions reports whether a person's part of a declaration has a wanted name.
func mentions(f *typecheck.File, decl ast.Decl, isWanted func(string) bool) bool {
	found := false
	inspectOwn(f, decl, func(n ast.Node, _ []ast.Node) {
		if id, ok := n.(*ast.Ident); ok && isWanted(id.Name) {
			found = true
		}
	})
	return found
}

// inspectOwn visits the nodes of a declaration that a person wrote, each with those around it.
func inspectOwn(f *typecheck.File, decl ast.Decl, visit func(n ast.Node, stack []ast.Node)) {
	isStub := f.IsStub()
	ast.PreorderStack(decl, nil, func(n ast.Node, stack []ast.Node) bool {
		if isStub && typecheck.IsGenerated(n, stack) {
			return false
		}
		visit(n, stack)
		return true
	})
}

// inspectFocus does so for all the declarations in focus.
func inspectFocus(f *typecheck.File, visit func(n ast.Node, stack []ast.Node)) {
	for _, decl := range f.Syntax().Decls {
		if f.InFocus(decl) {
			inspectOwn(f, decl, visit)
		}
	}
}

// listHooks warns of each possible use of a hook in a file that does not parse.
func (s *search) listHooks(f *typecheck.File) []model.Note {
	var notes []model.Note
	var tokens scanner.Scanner
	tokens.Init(s.Fset.AddFile(f.Path, -1, len(f.Text())), []byte(f.Text()), nil, 0)
	for pos, tok, text := tokens.Scan(); tok != token.EOF; pos, tok, text = tokens.Scan() {
		if tok == token.IDENT && s.hooks[text] != nil {
			t := s.hooks[text][0]
			notes = append(notes, t.leftNote(s.Place(pos), t.Change, text, errors.New("the file does not parse")))
		}
	}
	return notes
}
