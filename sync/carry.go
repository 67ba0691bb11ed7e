package sync

import (
	"cmp"
	"go/token"
	"go/types"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/autostub/autostub/internal/gotext"
	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/render"
)

// carrier takes one piece of a person's code to its new file. Its names follow what was renamed
// or moved, and the file gets the imports that it needs.
type carrier struct {
	*fileWriter
	code   *model.Code
	from   *planner
	file   *model.StubFile
	anchor string // what to look for in the new file, to say where a warning belongs

	owner        string            // the old name of its receiver's type
	receiverType string            // the new one, for a person's method
	bound        map[string]string // the new names of what its signature binds; nil to keep them
	hidden       []string
}

func (w *fileWriter) carrier(code *model.Code, from *planner, file *model.StubFile, in *render.Stub) *carrier {
	c := &carrier{fileWriter: w, code: code, from: from, file: file}
	if in != nil {
		c.anchor = model.MarkerPrefix + in.ID + "\n"
	}
	return c
}

// text gives a range of the code as it must read now.
func (c *carrier) text(start, end int) string {
	var edits []gotext.Edit
	for _, ref := range c.code.Refs {
		if ref.Start < start || ref.Start >= end {
			continue
		}
		if name := c.follow(ref); name == "" {
			edits = append(edits, gotext.Edit{Start: ref.Start - start, End: ref.MemberStart - start})
		} else if name != ref.Name {
			edits = append(edits, gotext.Edit{Start: ref.Start - start, End: ref.Start - start + len(ref.Name), Text: name})
		}
	}
	return string(gotext.Splice(c.code.Text[start:end], edits))
}

// follow gives what an identifier becomes, or "" for a qualifier that is no longer needed.
func (c *carrier) follow(ref model.Ref) string {
	typed := c.run.Uses.InStubFiles[c.file.Path][ref.Offset]
	switch ref.Kind {
	case model.Bound:
		return c.followBound(ref.Name)
	case model.Free, model.Selected:
		imp := c.importOf(ref)
		if home := c.run.Uses.Requalified[c.file.Path][ref.Offset]; home != nil {
			return c.requalify(ref, imp != nil, home, typed)
		} else if imp != nil {
			return c.followImport(imp)
		}
		return c.followFree(ref.Name, typed)
	case model.OnSelf:
		c.checkUse(oldName{c.from, c.owner, ref.Name})
		if name := c.renamed[oldName{c.from, c.owner, ref.Name}]; name != "" && typed == "" {
			return name
		}
	}
	if typed != "" {
		return typed
	}
	return ref.Name
}

// requalify follows a stub to another package, from its qualifier or from its bare name.
func (c *carrier) requalify(ref model.Ref, isQualifier bool, home *model.Import, typed string) string {
	qualifier := ""
	if home.Path != c.Home.Path {
		c.byHand[home.Path] = true
		qualifier = c.imports.Use(home, slices.AppendSeq(slices.Clone(c.hidden), maps.Keys(c.code.Locals)))
	}
	if isQualifier {
		return qualifier
	}
	return model.Qualified(qualifier, cmp.Or(typed, ref.Name))
}

func (c *carrier) followImport(imp *model.Import) string {
	if imp.Path == c.Home.Path {
		return ""
	}
	name := c.imports.Keep(imp)
	c.byHand[imp.Path] = true
	if imp.Missing && (c.Runtime == "" || !strings.HasPrefix(imp.Path+"/", c.Runtime+"/")) {
		c.warn(c.anchor, name+".", "your code uses the package %s, which is not there", imp.Path)
	}
	return name
}

func (c *carrier) followBound(name string) string {
	if c.bound == nil {
		return name
	}
	if name = c.bound[name]; !slices.Contains(c.hidden, name) {
		c.undefined(name)
	}
	return name
}

func (c *carrier) followFree(name, typed string) string {
	if name == c.owner && c.receiverType != "" {
		return c.receiverType
	}
	if now := c.renamed[oldName{from: c.from, name: name}]; now != "" {
		c.checkUse(oldName{from: c.from, name: name})
		return now
	}
	wasBeside := filepath.Dir(c.file.Path) == c.from.Dir
	if typed != "" {
		name = typed
	}
	switch {
	case slices.Contains(c.hidden, name):
	case wasBeside && c.Home.Dir != c.Dir && c.Declared[name] && token.IsExported(name):
		return c.imports.Use(c.selfImport(), c.hidden) + "." + name
	case c.declared(name) || types.Universe.Lookup(name) != nil || c.keepDotImport(name):
	case c.from != c.planner && c.from.Declared[name] && token.IsExported(name) && c.mayImport(c.from.Path):
		return c.imports.Use(c.from.selfImport(), c.hidden) + "." + name
	default:
		c.undefined(name)
	}
	return name
}

// checkUse names a use of a stub whose signature changes in this run.
func (c *carrier) checkUse(name oldName) {
	if old := c.livesOn[name]; old != nil && c.reshaped(old) {
		word := old.taker.name
		if name.owner != "" {
			word = "." + word
		}
		c.warn(c.anchor, word, "check your use of %s: it has a new signature", old.taker.fullName())
	}
}

// mayImport reports whether importing a package is known to make no cycle.
func (c *carrier) mayImport(importPath string) bool {
	return c.source != nil && slices.ContainsFunc(c.source.Imports, func(imp *model.Import) bool { return imp.Path == importPath })
}

func (c *carrier) undefined(name string) {
	c.warn(c.anchor, name, "your code uses %s, which is not declared here", name)
}

// resolves reports whether a name that the code does not declare itself means anything.
func (c *carrier) resolves(ref model.Ref) bool {
	return c.importOf(ref) != nil || c.declared(ref.Name) || types.Universe.Lookup(ref.Name) != nil ||
		c.renamed[oldName{from: c.from, name: ref.Name}] != ""
}
