package carry

import (
	"cmp"
	"go/token"
	"go/types"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/signature"
)

// carrier rewrites the names in one piece of code, so that they follow what was renamed or moved.
type carrier struct {
	to     *Destination
	from   Origin
	code   *model.Code
	result Result

	oldOwner string // the old name of the receiver's type
	newOwner string // its new name, for a method that the person added
	// bound maps the names that the old signature binds to the new ones. If it is nil, they stay.
	bound map[string]string
	// inScope lists the names that the new signature binds, which hide the package's.
	inScope []string

	typeRenames []signature.TypeRename // those that the code's own signature shows
	wrappings   map[int]wrapping       // by the offset of an identifier
}

// wrapping is the text that a conversion puts around an identifier.
type wrapping struct {
	before, after string
	drops         int // the number of bytes in front of the identifier that go
}

// hiddenNames returns the names that the code cannot use for a package.
func (c *carrier) hiddenNames() []string {
	return slices.AppendSeq(slices.Clone(c.inScope), maps.Keys(c.code.Locals))
}

// rewriteAll returns the result for the whole code.
func (c *carrier) rewriteAll() Result {
	text := c.rewrite(0, len(c.code.Text))
	c.result.Text = text
	return c.result
}

// rewrite returns a range of the code as it must read now.
func (c *carrier) rewrite(start, end int) string {
	var out strings.Builder
	done := start
	first, _ := slices.BinarySearchFunc(c.code.Refs, start, func(ref model.Ref, start int) int { return ref.Start - start })
	for _, ref := range c.code.Refs[first:] {
		if ref.Start >= end {
			break
		}
		if ref.Start < done {
			continue // it was replaced together with its qualifier
		}
		text, until := c.replacement(ref)
		around := c.wrappings[ref.Start]
		out.WriteString(c.code.Text[done : ref.Start-around.drops])
		out.WriteString(around.before + text + around.after)
		done = until
	}
	out.WriteString(c.code.Text[done:end])
	return out.String()
}

// replacement returns the new text for an identifier, and the offset up to which it replaces the old.
func (c *carrier) replacement(ref model.Ref) (text string, until int) {
	c.checkReach(ref)
	if text, until, isRenamedType := c.followType(ref); isRenamedType {
		return text, until
	}
	if name := c.follow(ref); name != "" {
		return name, ref.Start + len(ref.Name)
	}
	return "", ref.MemberStart
}

// followType follows a type that has been renamed or moved, with its qualifier. What the type
// checker has found comes first.
func (c *carrier) followType(ref model.Ref) (text string, until int, ok bool) {
	if len(c.typeRenames)+len(c.to.Renames.Gone) == 0 || c.isFollowedByType(ref) {
		return "", 0, false
	}
	imp := model.ImportNamed(c.code.Imports, ref.Name)
	var old signature.Name
	switch {
	case ref.Kind == model.Selected && imp != nil:
		old, until = signature.Name{Package: imp.Path, Name: ref.Member}, ref.MemberStart+len(ref.Member)
	case ref.Kind == model.Free, ref.Kind == model.Selected:
		old, until = signature.Name{Package: c.from.importPath(), Name: ref.Name}, ref.Start+len(ref.Name)
	default:
		return "", 0, false
	}
	now, isRenamed := c.to.Renames.Gone[old]
	for _, rename := range c.typeRenames {
		if rename.Old == old && rename.Guessed {
			now, isRenamed = rename.New, true
		}
	}
	if !isRenamed {
		return "", 0, false
	}
	if now.Package == c.to.Package.Home.Path {
		return now.Name, until, true
	}
	home := c.to.Renames.Packages[now.Package]
	if home == nil {
		return "", 0, false
	}
	return model.Qualified(c.qualifierOf(home), now.Name), until, true
}

// isFollowedByType reports whether the type checker has a new name or package for an identifier.
func (c *carrier) isFollowedByType(ref model.Ref) bool {
	path := c.from.File.Path
	names := c.to.Uses.InStubFiles[path]
	memberIsRenamed := ref.Kind == model.Selected && names[ref.Offset+ref.MemberStart-ref.Start] != ""
	return names[ref.Offset] != "" || memberIsRenamed || c.to.Uses.Requalified[path][ref.Offset] != nil
}

// follow returns what an identifier becomes, or "" for a qualifier that is no longer needed.
func (c *carrier) follow(ref model.Ref) string {
	byType := c.to.Uses.InStubFiles[c.from.File.Path][ref.Offset]
	switch ref.Kind {
	case model.Bound:
		return c.followBound(ref.Name)
	case model.Free, model.Selected:
		imp := c.importOf(ref)
		if home := c.to.Uses.Requalified[c.from.File.Path][ref.Offset]; home != nil {
			qualifier := c.qualifierOf(home)
			if imp != nil {
				return qualifier
			}
			return model.Qualified(qualifier, cmp.Or(byType, ref.Name))
		}
		if imp != nil {
			return c.followImport(imp)
		}
		return c.followFree(ref.Name, byType)
	case model.OnSelf:
		member := OldName{Package: c.from.Package, Owner: c.oldOwner, Name: ref.Name}
		c.checkUse(member)
		return cmp.Or(byType, c.to.Renames.Names[member], ref.Name)
	}
	if byType == "" && model.Private(&ref).Lacking != nil {
		return c.followField(ref)
	}
	return cmp.Or(byType, ref.Name)
}

// followField deals with a field that its type no longer has. Fields have no markers, so only a
// change of case, as from Id to ID, is sure enough to follow.
func (c *carrier) followField(ref model.Ref) string {
	lacking := model.Private(&ref).Lacking
	if strings.EqualFold(lacking.Nearest, ref.Name) {
		return lacking.Nearest
	}
	word, hint := ref.Name, ""
	if strings.HasSuffix(c.code.Text[:ref.Start], ".") {
		word = "." + word
	}
	if lacking.Nearest != "" {
		hint = "; is it " + lacking.Nearest + " now?"
	}
	c.result.warn("field-missing", word, "your code uses %s.%s, which is not declared%s", lacking.Type, ref.Name, hint)
	return ref.Name
}

// qualifierOf imports the package that a stub has moved to. It returns "" for the file's own package.
func (c *carrier) qualifierOf(home *model.Import) string {
	if home.Path == c.to.Package.Home.Path {
		return ""
	}
	c.result.Imports = append(c.result.Imports, home.Path)
	return c.to.Imports.Use(home, c.hiddenNames())
}

func (c *carrier) followImport(imp *model.Import) string {
	pkg := c.to.Package
	if imp.Path == pkg.Home.Path {
		return ""
	}
	name := c.to.Imports.Keep(imp)
	c.result.Imports = append(c.result.Imports, imp.Path)
	isRuntime := pkg.Runtime != "" && strings.HasPrefix(imp.Path+"/", pkg.Runtime+"/") // this run writes it
	if imp.Missing && !isRuntime {
		c.result.warn("package-missing", name+".", "your code uses the package %s, which is not there", imp.Path)
	}
	return name
}

func (c *carrier) followBound(name string) string {
	if c.bound == nil {
		return name
	}
	name = c.bound[name]
	if !slices.Contains(c.inScope, name) {
		c.warnUndefined(name)
	}
	return name
}

// followFree follows a name that is declared outside the code. byType is its new name, if the type
// checker found one.
func (c *carrier) followFree(name, byType string) string {
	if name == c.oldOwner && c.newOwner != "" {
		return c.newOwner
	}
	if now := c.renamed(name); now != "" {
		c.checkUse(OldName{Package: c.from.Package, Name: name})
		return now
	}
	name = cmp.Or(byType, name)
	switch {
	case slices.Contains(c.inScope, name):
	case c.leavesSourcePackage() && exports(c.to.Package, name):
		return c.qualified(c.to.Package, name)
	case c.to.Declared(name) || isPredeclared(name):
	case c.keepDotImports(name):
	case c.canImportOrigin() && exports(c.from.Package, name):
		return c.qualified(c.from.Package, name)
	default:
		c.warnUndefined(name)
	}
	return name
}

// renamed returns the new name of what the old stub files declare at their top level, or "".
func (c *carrier) renamed(name string) string {
	return c.to.Renames.Names[OldName{Package: c.from.Package, Name: name}]
}

// leavesSourcePackage reports whether the code goes from beside its source to a sub-package.
func (c *carrier) leavesSourcePackage() bool {
	return filepath.Dir(c.from.File.Path) == c.from.Package.Dir && c.to.isApart()
}

// canImportOrigin reports whether the code comes from another package, which the new source imports
// too. That import then makes no cycle.
func (c *carrier) canImportOrigin() bool {
	if c.from.Package.Dir == c.to.Package.Dir || c.to.Source == nil {
		return false
	}
	return importsPath(c.to.Source, c.from.Package.Path)
}

func (c *carrier) qualified(pkg *model.Package, name string) string {
	return c.to.Imports.Use(importOfPackage(pkg), c.inScope) + "." + name
}

// checkUse warns of a use of a stub whose signature changes in this run.
func (c *carrier) checkUse(name OldName) {
	change, livesOn := c.to.Renames.Stubs[name]
	if !livesOn || !change.reshapes() {
		return
	}
	word := change.New.Name
	if name.Owner != "" {
		word = "." + word
	}
	c.result.warn("use-outdated", word, "check your use of %s: it has a new signature", change.New.FullName())
}

func (c *carrier) warnUndefined(name string) {
	c.result.warn("name-undefined", name, "your code uses %s, which is not declared here", name)
}

// resolves reports whether a name that the code does not declare itself means anything.
func (c *carrier) resolves(ref model.Ref) bool {
	isDeclared := c.to.Declared(ref.Name) || isPredeclared(ref.Name)
	return isDeclared || c.importOf(ref) != nil || c.renamed(ref.Name) != ""
}

func exports(pkg *model.Package, name string) bool {
	return pkg.Declared[name] && token.IsExported(name)
}

func isPredeclared(name string) bool { return types.Universe.Lookup(name) != nil }
