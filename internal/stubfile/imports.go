package stubfile

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/workspace/importpath"
)

// Imports collects what one file imports. Who asks first gets the name.
type Imports struct {
	// Declared reports whether the package has a name at its top level, where no import may have it.
	Declared func(name string) bool
	lines    []*model.Import
}

// Keep imports a package for a person's code. It returns the name that the code must now use,
// which is its own unless that is taken.
func (s *Imports) Keep(imp *model.Import) string {
	for name := imp.Name; ; name += "_" {
		isImported := func(line *model.Import) bool { return line.Name == name && line.Path == imp.Path }
		if slices.ContainsFunc(s.lines, isImported) {
			return name
		}
		if !isQualifier(name) || s.isFree(name) {
			return s.add(imp, name)
		}
	}
}

// isQualifier reports whether an import has a name of its own, which no other can share.
func isQualifier(name string) bool { return name != "_" && name != "." }

func (s *Imports) isFree(name string) bool {
	return !s.Declared(name) && model.ImportNamed(s.lines, name) == nil
}

// Use imports a package for autostub's code, under a name that is not hidden there.
func (s *Imports) Use(imp *model.Import, hidden []string) string {
	for _, line := range s.lines {
		if line.Path == imp.Path && isQualifier(line.Name) && !slices.Contains(hidden, line.Name) {
			return line.Name
		}
	}
	name := imp.Name
	for slices.Contains(hidden, name) || !s.isFree(name) {
		name += "_"
	}
	return s.add(imp, name)
}

// Spell returns a type as the file must write it, and imports the packages that it names.
func (s *Imports) Spell(t *model.Type, hidden []string) string {
	var text strings.Builder
	done := 0
	for _, q := range t.Qualifiers {
		text.WriteString(t.Text[done:q.Offset] + s.Use(q.Import, hidden) + ".")
		done = q.Offset
	}
	return text.String() + t.Text[done:]
}

func (s *Imports) add(imp *model.Import, name string) string {
	s.lines = append(s.lines, &model.Import{Path: imp.Path, Name: name, Explicit: imp.Explicit || name != imp.Name})
	return name
}

// annotate puts a person's comments back on their import. It reports false if there is no room for them.
func (s *Imports) annotate(imp *model.Import) bool {
	for _, line := range s.lines {
		isBare := line.Above+line.After == ""
		hasThemAlready := line.Above == imp.Above && line.After == imp.After
		if line.Path == imp.Path && (isBare || hasThemAlready) {
			line.Above, line.After = imp.Above, imp.After
			return true
		}
	}
	return false
}

// ImportSpec returns an import as its line spells it.
func ImportSpec(imp *model.Import) string {
	if imp.Explicit {
		return imp.Name + " " + strconv.Quote(imp.Path)
	}
	return strconv.Quote(imp.Path)
}

// text returns the import declarations, with the standard library in a group of its own.
func (s *Imports) text() string {
	slices.SortFunc(s.lines, func(a, b *model.Import) int {
		return cmp.Or(cmp.Compare(a.Path, b.Path), cmp.Compare(ImportSpec(a), ImportSpec(b)))
	})
	var standard, others, cgo string
	for _, line := range s.lines {
		switch {
		case line.Path == "C": // its comment is C code, and must stand right above the declaration
			cgo = "\n" + commented(line, "import ")
		case importpath.LooksStandard(line.Path):
			standard += commented(line, "\t")
		default:
			others += commented(line, "\t")
		}
	}
	if standard+others == "" {
		return cgo
	}
	return cgo + "\nimport (\n" + strings.Trim(standard+"\n"+others, "\n") + "\n)\n"
}

func commented(imp *model.Import, prefix string) string {
	return lineOf(imp.Above) + prefix + strings.TrimSpace(ImportSpec(imp)+" "+imp.After) + "\n"
}
