package sync

import (
	"regexp"
	"slices"
	"strings"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/workspace/platform"
)

// carryOwn carries a whole declaration, field or comment.
func (w *fileWriter) carryOwn(own *ownCode) string {
	c := w.carrier(own.Code, own.from, own.File, nil)
	if c.owner = own.Owner; own.family != nil {
		c.receiverType = own.family.name
	}
	for _, ref := range own.Code.Refs {
		if ref.Kind == model.Bound {
			c.hidden = append(c.hidden, ref.Name)
		}
	}
	if len(own.Names) > 0 {
		c.anchor = " " + own.Names[0]
	}
	text := c.text(0, len(own.Code.Text))
	if own.family != nil {
		return fitReceiver(text, own.family)
	}
	for _, name := range own.Names {
		if own.Owner == "" && w.redeclares(name) {
			w.warn(" "+name, name, "your %s is now declared in the source too: rename yours", name)
		} else if own.Owner == "" && w.Home.Taken[model.Imported(name)] {
			w.warn(" "+name, name, "your %s has the name of an import in another file of the package: rename yours", name)
		}
	}
	return text
}

// redeclares reports whether the source has a name wherever the file at hand is built.
func (w *fileWriter) redeclares(name string) bool {
	if !w.Declared[name] || w.Home.Dir != w.Dir || w.source == nil {
		return false
	}
	elsewhere := false
	for d := range w.decls {
		if d.Name == name && d.Owner == "" {
			if d.File.Package == w.source.Package && platform.Compatible(d.File.Condition, w.source.Condition) {
				return true
			}
			elsewhere = true
		}
	}
	return !elsewhere
}

var receiverPattern = regexp.MustCompile(`(?m)^\s*func\s*\([^()\[]*?(\[[^\]]*\])?\)`)

// fitReceiver gives a person's method as many type parameters as its type has now.
func fitReceiver(method string, f *family) string {
	at := receiverPattern.FindStringSubmatchIndex(method)
	if at == nil {
		return method
	}
	start, end := at[1]-1, at[1]-1
	if at[2] >= 0 {
		start = at[2]
	}
	names, want := wordInType.FindAllString(method[start:end], -1), len(f.variants[0].typeParams)
	if len(names) == want {
		return method
	} else if want == 0 {
		return method[:start] + method[end:]
	}
	names = append(names, slices.Repeat([]string{"_"}, want)...)[:want]
	return method[:start] + "[" + strings.Join(names, ", ") + "]" + method[end:]
}
