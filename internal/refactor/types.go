package refactor

import (
	"errors"
	"fmt"
	"go/ast"
	"slices"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/refactor/rewrite"
	"github.com/autostub/autostub/internal/refactor/typecheck"
	"github.com/autostub/autostub/internal/signature"
)

// followTypes renames, in tests and stub files, the types that only a signature shows to be renamed
// or moved. Their old names are gone, so code that has one cannot compile and can mean nothing else.
// A type with a marker has followed with its stub.
func followTypes(cfg *model.Config, plan *model.Plan) rewrite.Result {
	t := &typeRenamer{renames: guessedRenames(plan)}
	if len(t.renames) == 0 {
		return rewrite.Result{}
	}
	t.Program = typecheck.Load(cfg)
	for _, f := range t.Files {
		t.focus(f)
	}
	for _, group := range t.Groups(func(*typecheck.File) []*typecheck.File { return nil }) {
		pkg := t.Check(group, typecheck.Shallow)
		for _, f := range group.Files {
			t.follow(rewrite.New(t.Program, pkg, f))
		}
	}
	rewrite.MoveNotes(t.result.Notes, t.result.Changes)
	return t.result
}

// guessedRenames returns the new names by the old. A type that two signatures give different
// successors has none.
func guessedRenames(plan *model.Plan) map[signature.Name]signature.Name {
	renames, disputed := map[signature.Name]signature.Name{}, map[signature.Name]bool{}
	for _, r := range model.Private(plan).Reshapes {
		for _, rename := range r.Change.Renames {
			other, isKnown := renames[rename.Old]
			if isKnown && other != rename.New {
				disputed[rename.Old] = true
			}
			if rename.Guessed {
				renames[rename.Old] = rename.New
			}
		}
	}
	for old := range disputed {
		renames[old] = signature.Name{}
	}
	return renames
}

type typeRenamer struct {
	*typecheck.Program
	renames map[signature.Name]signature.Name
	result  rewrite.Result
}

func (t *typeRenamer) focus(f *typecheck.File) {
	if f.IsSource() || !f.IsEditable() {
		return
	}
	for old := range t.renames {
		seesPackage := f.Folder.ImportPath() == old.Package || slices.Contains(f.ImportPaths(), old.Package)
		if !seesPackage || !typecheck.ContainsWord(f.Text(), old.Name) || f.IsBroken() {
			continue
		}
		for _, decl := range f.Syntax().Decls {
			if typecheck.ContainsWord(f.Text()[t.Offset(decl.Pos()):t.Offset(decl.End())], old.Name) {
				f.Focus(decl)
			}
		}
	}
}

func (t *typeRenamer) follow(f *rewrite.File) {
	var places []model.Place
	explained := map[signature.Name]bool{}
	for _, decl := range f.Syntax().Decls {
		if !f.InFocus(decl) {
			continue
		}
		ast.PreorderStack(decl, nil, func(n ast.Node, stack []ast.Node) bool {
			old := unresolvedName(f, n, stack)
			now, isRenamed := t.renames[old]
			if !isRenamed {
				return true
			}
			at := t.Place(n.Pos())
			if err := t.rename(f, n, now); err != nil {
				t.result.Notes = append(t.result.Notes, model.NewNote(model.Warning, "use-not-renamed", at,
					"the type %s is gone from a stub's signature, but this use is left as it is: %v", old.Name, err))
				return false
			}
			places = append(places, at)
			if !explained[old] && old.Name != now.Name {
				explained[old] = true
				t.result.Notes = append(t.result.Notes, model.NewNote(model.Info, "type-taken-as-renamed", at,
					"%s is gone and a stub's signature has %s in its place, so it is taken as renamed", old.Name, now.Name))
			}
			return false
		})
	}
	text, err := f.Finish()
	t.result.Add(f.File, text, err, places, "use-not-renamed")
}

func (t *typeRenamer) rename(f *rewrite.File, use ast.Node, now signature.Name) error {
	if now == (signature.Name{}) {
		return errors.New("several types have taken its place")
	}
	home := t.LocalFolder(f.Folder.Module, now.Package)
	if home == nil || !home.Declares(now.Name) {
		return fmt.Errorf("%s, which is in its place, is not declared", now.Name)
	}
	qualifier, err := f.Qualifier(now.Package, t.Workspace.ImportName(f.Folder.Module, now.Package), use.Pos())
	if err != nil {
		return err
	}
	rival := f.Pkg.Lookup(f.File, now.Name, use.Pos())
	if qualifier == "" && rival != nil && !typecheck.IsPackageLevel(rival) {
		return fmt.Errorf("%s already means something else here", now.Name)
	}
	f.Replace(use.Pos(), use.End(), qualifier+now.Name)
	return nil
}

// unresolvedName returns the top-level name that a node spells, if nothing declares it.
func unresolvedName(f *rewrite.File, n ast.Node, stack []ast.Node) signature.Name {
	switch n := n.(type) {
	case *ast.SelectorExpr:
		imported := f.Pkg.Qualifier(f.File, n)
		if imported != nil && imported.Imported().Scope().Lookup(n.Sel.Name) == nil {
			return signature.Name{Package: imported.Imported().Path(), Name: n.Sel.Name}
		}
	case *ast.Ident:
		if !namesMember(n, stack[len(stack)-1]) && f.Pkg.Resolve(f.File, n) == nil {
			return signature.Name{Package: f.Pkg.Path(), Name: n.Name}
		}
	}
	return signature.Name{}
}

// namesMember reports whether an identifier is a field, a method or a parameter by its place.
func namesMember(id *ast.Ident, parent ast.Node) bool {
	switch parent := parent.(type) {
	case *ast.SelectorExpr:
		return parent.Sel == id
	case *ast.KeyValueExpr:
		return parent.Key == id
	case *ast.Field:
		return parent.Type != id
	}
	return false
}
