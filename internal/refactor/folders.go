package refactor

import (
	"go/ast"
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/autostub/autostub/internal/edit"
	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/refactor/rewrite"
	"github.com/autostub/autostub/internal/refactor/typecheck"
	"github.com/autostub/autostub/internal/workspace"
	"github.com/autostub/autostub/internal/workspace/goast"
	"github.com/autostub/autostub/internal/workspace/importpath"
)

// folderMove says that the packages at and below one import path may now be at another.
type folderMove struct{ from, to string }

// followFolders points the imports of renamed folders to their new paths, in tests and stub files.
func followFolders(cfg *model.Config, plan *model.Plan) (result rewrite.Result) {
	moves := folderMoves(plan)
	if len(moves) == 0 {
		return result
	}
	program := typecheck.Load(cfg)
	for _, f := range program.Files {
		hasMoved := func(imported string) bool { return newImportPath(program, f.Folder.Module, imported, moves) != "" }
		if f.IsSource() || !f.IsEditable() {
			continue
		}
		if !slices.ContainsFunc(f.ImportPaths(), hasMoved) {
			continue
		}
		var edits []edit.Edit
		var places []model.Place
		for _, spec := range f.Syntax().Imports {
			if to := newImportPath(program, f.Folder.Module, goast.ImportPath(spec), moves); to != "" {
				edits = append(edits, moveImport(program, f, spec, to)...)
				places = append(places, program.Place(spec.Pos()))
			}
		}
		text, err := edit.Apply(f.Text(), edits)
		if f.IsStub() {
			places = nil // most are in signatures, which are not uses
		}
		result.Add(f, edit.KeepFormatted(f.Text(), text), err, places, "use-not-renamed")
	}
	return result
}

// folderMoves returns the moves that a plan shows: by a stub file that lies in another folder than it
// was written in, or by a type in a signature that has kept its name and changed its package.
// If a/x/store became a/y/store, then all of a/x may have become a/y.
func folderMoves(plan *model.Plan) []folderMove {
	var moves []folderMove
	add := func(from, to string) {
		for from != to && !slices.Contains(moves, folderMove{from, to}) {
			moves = append(moves, folderMove{from, to})
			if path.Base(from) != path.Base(to) {
				return
			}
			from, to = path.Dir(from), path.Dir(to)
		}
	}
	for _, r := range plan.Renames {
		if r.Folder {
			add(r.Package, r.NewPackage)
		}
	}
	for _, r := range model.Private(plan).Reshapes {
		for _, rename := range r.Change.Renames {
			if rename.Old.Name == rename.New.Name {
				add(rename.Old.Package, rename.New.Package)
			}
		}
	}
	return moves
}

// newImportPath returns where a package is now, if its old folder has none and a move leads to one.
func newImportPath(program *typecheck.Program, m *workspace.Module, old string, moves []folderMove) string {
	exists := func(imported string) bool {
		d := program.LocalFolder(m, imported)
		return d != nil && len(d.Files) > 0
	}
	for _, move := range moves {
		if !strings.HasPrefix(old+"/", move.from+"/") || exists(old) {
			continue
		}
		if to := move.to + strings.TrimPrefix(old, move.from); exists(to) {
			return to
		}
	}
	return ""
}

// moveImport changes an import's path. If the package has a new name too, the qualifiers follow, or
// else the import keeps the old name as an alias.
func moveImport(program *typecheck.Program, f *typecheck.File, spec *ast.ImportSpec, to string) []edit.Edit {
	replace := func(node ast.Node, text string) edit.Edit {
		return edit.Edit{Start: program.Offset(node.Pos()), End: program.Offset(node.End()), New: text}
	}
	oldName := importpath.AssumedName(goast.ImportPath(spec))
	newName := program.Workspace.ImportName(f.Folder.Module, to)
	qualifiers, isOtherwiseUsed := qualifiersNamed(f.Syntax(), oldName)
	if spec.Name != nil || oldName == newName || len(qualifiers) == 0 {
		return []edit.Edit{replace(spec.Path, strconv.Quote(to))}
	}
	rivals, isNewNameUsed := qualifiersNamed(f.Syntax(), newName)
	isNewNameTaken := isNewNameUsed || len(rivals) > 0 || len(f.Folder.Declarations("", newName, f.SharesPackage)) > 0
	if isOtherwiseUsed || isNewNameTaken || f.IsBroken() {
		return []edit.Edit{replace(spec.Path, oldName+" "+strconv.Quote(to))}
	}
	edits := []edit.Edit{replace(spec.Path, strconv.Quote(to))}
	for _, id := range qualifiers {
		edits = append(edits, replace(id, newName))
	}
	return edits
}

// qualifiersNamed returns the identifiers of a name that stand before a dot. It also reports whether
// the name stands anywhere else but after one, as where a variable hides the package.
func qualifiersNamed(file *ast.File, name string) (qualifiers []*ast.Ident, isOtherwiseUsed bool) {
	ast.PreorderStack(file, nil, func(n ast.Node, stack []ast.Node) bool {
		id, ok := n.(*ast.Ident)
		if !ok || id.Name != name || id == file.Name {
			return true
		}
		selector, inSelector := stack[len(stack)-1].(*ast.SelectorExpr)
		if !inSelector {
			isOtherwiseUsed = true
		} else if selector.X == id {
			qualifiers = append(qualifiers, id)
		}
		return true
	})
	return qualifiers, isOtherwiseUsed
}
