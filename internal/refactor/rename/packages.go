package rename

import (
	"slices"
	"strconv"
	"strings"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/refactor/typecheck"
	"github.com/autostub/autostub/internal/workspace/goast"
	"github.com/autostub/autostub/internal/workspace/importpath"
)

// followPackages points a file's imports of packages that move whole to their new paths. The name
// by which the file knows each stays, so no types are needed.
func (s *search) followPackages(f *typecheck.File) {
	if len(s.packages) == 0 || f.IsStub() || !f.IsEditable() {
		return
	}
	if !slices.ContainsFunc(f.ImportPaths(), func(pkg string) bool { return s.packageMove(pkg) != nil }) {
		return
	}
	for _, spec := range f.Syntax().Imports {
		old := goast.ImportPath(spec)
		r := s.packageMove(old)
		if r == nil || s.isMovedItself(f) {
			continue
		}
		to := r.NewPackage + strings.TrimPrefix(old, r.Package)
		switch {
		case r.NewPackage == "":
			s.warn(spec.Pos(), codeRemoved, "%s is imported here, but it goes", old)
		case !importpath.Importable(f.Folder.ImportPath(), to):
			s.warn(spec.Pos(), codeLeft, "%s is now %s, but this import is left as it is: that package is internal", old, to)
		default:
			text := strconv.Quote(to)
			if name := s.Workspace.ImportName(f.Folder.Module, old); spec.Name == nil && old == r.Package && name != r.NewPackageName {
				text = name + " " + text
			}
			s.replace(f, spec.Path.Pos(), spec.Path.End(), text)
		}
	}
}

// packageMove returns the move that concerns a package. The runtime takes its matchers along.
func (s *search) packageMove(pkg string) *model.Rename {
	for _, owner := range []string{pkg, strings.TrimSuffix(pkg, "/is")} {
		if i := slices.IndexFunc(s.packages, func(r model.Rename) bool { return r.Package == owner }); i >= 0 {
			return &s.packages[i]
		}
	}
	return nil
}

// isMovedItself reports whether a file is a generated part of a package that moves: the planner's business.
func (s *search) isMovedItself(f *typecheck.File) bool {
	return s.packageMove(f.Folder.ImportPath()) != nil && f.Head().Generated
}
