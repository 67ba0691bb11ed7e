package parse

import (
	"go/ast"
	"slices"
	"strings"

	"github.com/autostub/autostub/internal/parallel"
	"github.com/autostub/autostub/internal/workspace/goast"
	"github.com/autostub/autostub/internal/workspace/outline"
)

// A package that is not being synced is only read. A run needs a few of its types at most: a file
// is outlined once it mentions a wanted name, and a declaration is parsed when it is asked for.

// immutable holds the folders of the standard library and the module cache, which a process that
// makes many runs need read only once.
var immutable parallel.Memo[string, *folder]

// dependency returns the folder of a package, outlined if it is not being synced.
func (l *loader) dependency(dir, importPath string) *folder {
	l.mu.Lock()
	f := l.folders[dir]
	if f == nil {
		f = &folder{dir: dir, path: importPath, standard: l.locator.IsStandard(dir)}
		if l.locator.IsImmutable(dir) {
			f = immutable.Get(l.locator.Release()+dir+" "+importPath, func() *folder { return f })
		}
		l.folders[dir] = f
	}
	l.mu.Unlock()
	l.read(f)
	return f
}

// outlined is a file of such a package.
type outlined struct {
	*file
	text  string
	head  string // the package clause and the imports
	decls []outline.Decl
}

func readOutline(src *file, text string) content {
	return content{packageName: src.Package, file: src, outlined: &outlined{file: src, text: text}}
}

// mentioning gives the file's declarations, unless the name is nowhere in it. The folder's lock must be held.
func (o *outlined) mentioning(name string) []outline.Decl {
	if !strings.Contains(o.text, name) {
		return nil
	}
	if o.decls == nil {
		o.decls = outline.Of(o.text)
		for _, d := range o.decls {
			if d.Keyword == "package" || d.Keyword == "import" {
				o.head += d.Text[d.Start:] + "\n"
			}
		}
	}
	return o.decls
}

// declares reports whether the package has a name at its top level.
func (f *folder) declares(name string) bool {
	if len(f.outlines) == 0 {
		return f.declared[name]
	}
	if f.standard && isPredeclared(name) {
		return false // to find that out, nearly every file would have to be outlined
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	if _, known := f.declared[name]; !known {
		f.declared[name] = slices.ContainsFunc(f.outlines, func(o *outlined) bool {
			return slices.ContainsFunc(o.mentioning(name), func(d outline.Decl) bool { return isTopLevel(d) && slices.Contains(d.Names, name) })
		})
	}
	return f.declared[name]
}

func isTopLevel(d outline.Decl) bool {
	return d.Receiver == "" && d.Keyword != "package" && d.Keyword != "import"
}

func (f *folder) typesNamed(name string) []*decl {
	return f.declsFor(f.types, name, func(d outline.Decl) bool { return d.Keyword == "type" && slices.Contains(d.Names, name) },
		func(d *decl) bool { return d.spec != nil && d.Name == name })
}

func (f *folder) funcsNamed(name string) []*decl {
	return f.declsFor(f.funcs, name, func(d outline.Decl) bool {
		return d.Keyword == "func" && d.Receiver == "" && slices.Contains(d.Names, name)
	}, nil)
}

// methodsOf gives a type's methods, also those whose receiver is an alias of it.
func (f *folder) methodsOf(name string) []*decl {
	on := func(receiver string) []*decl {
		return f.declsFor(f.methods, receiver, func(d outline.Decl) bool { return d.Receiver == receiver && ast.IsExported(d.Names[0]) }, nil)
	}
	methods := on(name)
	if len(f.outlines) > 0 {
		for _, alias := range f.aliasesOf(name) {
			if goast.BaseName(alias.spec.Type) == name {
				methods = slices.Concat(methods, on(alias.Name))
			}
		}
	}
	return methods
}

// aliasesOf gives the aliases of the types with a name, whatever their package.
func (f *folder) aliasesOf(name string) []*decl {
	return f.declsFor(f.aliases, name, func(d outline.Decl) bool {
		text := d.Text[d.Start:]
		return d.Keyword == "type" && strings.Contains(text, "=") && strings.Contains(text, name)
	}, func(d *decl) bool { return aliasedName(d) == name })
}

func aliasedName(d *decl) string {
	if d.spec == nil || !d.spec.Assign.IsValid() {
		return ""
	}
	return goast.EmbeddedName(d.spec.Type)
}

// declsFor looks a name up in one of the folder's indexes, which for an outlined folder it fills
// first: with the declarations that are parsed from the wanted texts, and kept.
func (f *folder) declsFor(index map[string][]*decl, name string, wanted func(outline.Decl) bool, keep func(*decl) bool) []*decl {
	if len(f.outlines) == 0 {
		return index[name]
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	decls, known := index[name]
	if known {
		return decls
	}
	for _, o := range f.outlines {
		for _, d := range o.parse(name, wanted) {
			if keep == nil || keep(d) {
				decls = append(decls, d)
			}
		}
	}
	index[name] = decls
	return decls
}

// parse gives nothing for what does not parse, so a type that depends on it cannot be resolved.
func (o *outlined) parse(name string, wanted func(outline.Decl) bool) []*decl {
	var texts []string
	for _, d := range o.mentioning(name) {
		if wanted(d) {
			texts = append(texts, textOf(d))
		}
	}
	if len(texts) == 0 {
		return nil
	}
	tree, problem := parseGo(o.Path, o.head+strings.Join(texts, "\n"))
	if problem != nil {
		return nil
	}
	part := &file{folder: o.folder, generated: o.generated, Source: new(*o.Source)}
	part.index(tree)
	return part.decls
}

// textOf leaves out the comments above a declaration, unless they matter.
func textOf(d outline.Decl) string {
	if strings.Contains(d.Text[:d.Start], "//autostub:") {
		return d.Text
	}
	return d.Text[d.Start:]
}
