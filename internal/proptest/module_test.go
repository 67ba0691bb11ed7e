package proptest

import (
	"fmt"
	"path"
	"slices"
	"strings"
)

const (
	modulePath = "example.com/app"
	goMod      = "module " + modulePath + "\n\ngo 1.24\n\nrequire example.com/kit v1.0.0\n"
)

type kind string

const (
	interfaceKind kind = "interface"
	structKind    kind = "type"
	funcKind      kind = "func"
	varKind       kind = "var"
	methodKind    kind = "method"
)

// module is the source as its author thinks of it: declarations keep their identity, whatever
// happens to their names and markers.
type module struct {
	packages []*pkg // a package imports only earlier ones
	files    []*sourceFile
	decls    []*decl // in source order
	serial   int     // names are never used twice, so none is matched by accident
	crlf     bool
}

type pkg struct{ dir, name string }

type sourceFile struct {
	pkg         *pkg
	name        string
	unformatted bool
	dangling    string // a marker above nothing
}

type decl struct {
	kind       kind
	name       string
	marker     string
	file       *sourceFile // nil for a method of an interface
	owner      *decl
	embeds     []*decl
	params     []param
	results    []string
	documented bool
	generic    bool
	deleted    bool

	// frozen keeps refactorings away until the next sync, where one more would leave no way to
	// tell which declaration is which.
	frozen bool
	// shape counts the changes of the signature, and lossyShape is the last that removed something.
	shape, lossyShape int
}

type param struct{ name, typ string }

// Each type appears once in a list at most, so that it pairs up across a change of the signature.
var typePool = []string{"string", "int", "bool", "error", "[]byte", "Item", "*Item", "time.Duration"}

func (m *module) newName(prefix string) string {
	m.serial++
	return fmt.Sprint(prefix, m.serial)
}

func (d *decl) String() string {
	if d.owner != nil {
		return d.owner.String() + "." + d.name
	}
	return d.pkg().name + "." + d.name
}

func (d *decl) pkg() *pkg {
	if d.owner != nil {
		return d.owner.pkg()
	}
	return d.file.pkg
}

func (d *decl) exists() bool { return !d.deleted && (d.owner == nil || d.owner.exists()) }

func (d *decl) isType() bool { return d.kind == interfaceKind || d.kind == structKind }

func (d *decl) hasSignature() bool { return d.kind == funcKind || d.kind == methodKind }

func (m *module) where(keep func(*decl) bool) []*decl {
	return filter(m.decls, func(d *decl) bool { return d.exists() && keep(d) })
}

func filter[T any](list []T, keep func(T) bool) []T {
	return slices.DeleteFunc(slices.Clone(list), func(item T) bool { return !keep(item) })
}

func (m *module) methods(owner *decl) []*decl {
	return m.where(func(d *decl) bool { return d.owner == owner })
}

func (m *module) methodSet(owner *decl) []*decl {
	set := m.methods(owner)
	for _, inner := range filter(owner.embeds, (*decl).exists) {
		set = append(set, m.methodSet(inner)...)
	}
	return set
}

func (f *sourceFile) path() string { return path.Join(f.pkg.dir, f.name) }

// render returns the source files by slash path, with LF line ends. A file without declarations is gone.
func (m *module) render() map[string]string {
	files := map[string]string{}
	for _, p := range m.packages {
		files[path.Join(p.dir, "item.go")] = "package " + p.name + "\n\ntype Item struct{ N int }\n"
	}
	for _, f := range m.files {
		if decls := m.where(func(d *decl) bool { return d.file == f }); len(decls) > 0 {
			files[f.path()] = m.renderFile(f, decls)
		}
	}
	return files
}

func (m *module) renderFile(f *sourceFile, decls []*decl) string {
	var body string
	for _, d := range decls {
		body += "\n" + d.comments("") + m.renderDecl(d)
	}
	if f.dangling != "" {
		if !f.unformatted {
			body += "\n" // only in a gofmt-clean file does the blank line go with the marker
		}
		body += "//autostub:id " + f.dangling + "\n"
	}
	head := "package " + f.pkg.name + "\n"
	if f.unformatted {
		head = "package   " + f.pkg.name + " ;\n\n"
	}
	if strings.Contains(body, "time.") {
		head += "\nimport \"time\"\n"
	}
	for _, p := range m.packages {
		if strings.Contains(body, p.name+".") {
			head += fmt.Sprintf("\nimport %q\n", path.Join(modulePath, p.dir))
		}
	}
	return head + body
}

func (d *decl) comments(indent string) (text string) {
	if d.documented {
		text = indent + "// Read me first.\n"
	}
	if d.marker == "" {
		return text
	}
	if d.documented && indent == "" {
		text += "//\n"
	}
	return text + indent + "//autostub:id " + d.marker + "\n"
}

func (m *module) renderDecl(d *decl) string {
	name := d.name
	if d.generic {
		name += "[T any]"
	}
	switch d.kind {
	case interfaceKind:
		return "type " + name + " interface {\n" + m.renderMembers(d) + "}\n"
	case structKind:
		return "type " + name + " struct {\n\tSize int\n}\n"
	case varKind:
		return "var " + name + " int\n"
	case methodKind:
		receiver := d.owner.name
		if d.owner.generic {
			receiver += "[T]"
		}
		name = "(x *" + receiver + ") " + name
	case funcKind:
	}
	return "func " + name + d.signature() + " {\n\tpanic(0)\n}\n"
}

func (m *module) renderMembers(d *decl) (text string) {
	for _, inner := range filter(d.embeds, (*decl).exists) {
		if inner.pkg() == d.pkg() {
			text += "\t" + inner.name + "\n"
		} else {
			text += "\t" + inner.String() + "\n"
		}
	}
	for _, method := range m.methods(d) {
		text += method.comments("\t") + "\t" + method.name + method.signature() + "\n"
	}
	return text
}

func (d *decl) signature() string {
	var params []string
	for _, p := range d.params {
		params = append(params, p.name+" "+p.typ)
	}
	text, results := "("+strings.Join(params, ", ")+")", strings.Join(d.results, ", ")
	switch len(d.results) {
	case 0:
		return text
	case 1:
		return text + " " + results
	}
	return text + " (" + results + ")"
}
