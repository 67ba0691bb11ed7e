package layout

import (
	"slices"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/signature"
	"github.com/autostub/autostub/internal/workspace/importpath"
)

// goneTypes returns the new names of the types that signatures show to be renamed or moved, and
// whose old names mean nothing any more. A type on which two signatures disagree is left out.
func (c signatures) goneTypes(reshapes []model.Reshape) map[signature.Name]signature.Name {
	gone := map[signature.Name]signature.Name{}
	var disputed []signature.Name
	for _, reshape := range reshapes {
		for _, rename := range reshape.Change.Renames {
			if now, seen := gone[rename.Old]; seen && now != rename.New {
				disputed = append(disputed, rename.Old)
			}
			if c.typeIsGone(rename.Old) {
				gone[rename.Old] = rename.New
			}
		}
	}
	for _, name := range disputed {
		delete(gone, name)
	}
	return gone
}

// packages returns an import, by its path, for each package that a type of a new stub may be in.
func (c signatures) packages() map[string]*model.Import {
	own := &model.Import{Path: c.pkg.Path, Name: c.pkg.Name, Explicit: c.pkg.Name != importpath.AssumedName(c.pkg.Path)}
	imports := map[string]*model.Import{own.Path: own}
	add := func(t *model.Type) {
		for _, qualifier := range t.Qualifiers {
			if imports[qualifier.Import.Path] == nil {
				imports[qualifier.Import.Path] = qualifier.Import
			}
		}
	}
	for _, old := range c.set.Target.OldStubs {
		switch s := old.To; {
		case s == nil:
		case s.Signature != nil:
			for _, param := range slices.Concat(s.Signature.Params, s.Signature.Results) {
				add(param.Type)
			}
		case s.Decl != nil && s.Decl.Type != nil:
			add(s.Decl.Type)
		}
	}
	return imports
}
