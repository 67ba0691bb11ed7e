package parse

import (
	"go/ast"
	"io/fs"
	"slices"
	"strings"
	"sync"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/parallel"
	"github.com/autostub/autostub/internal/stubfile"
	"github.com/autostub/autostub/internal/workspace"
	"github.com/autostub/autostub/internal/workspace/goast"
	"github.com/autostub/autostub/internal/workspace/gofile"
	"github.com/autostub/autostub/internal/workspace/outline"
	"github.com/autostub/autostub/internal/workspace/platform"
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
		f = &folder{dir: dir, path: importPath, standard: l.ws.IsStandard(dir), immutable: l.ws.IsImmutable(dir)}
		if f.immutable {
			f = immutable.Get(l.ws.Release()+dir+" "+importPath, func() *folder { return f })
		}
		l.folders[dir] = f
	}
	l.mu.Unlock()
	l.read(f)
	return f
}

// putOffPlatformFiles separates the files of the standard library whose names tie them to a
// platform. Those of package syscall have 5 MB, and most runs need none of them.
func (f *folder) putOffPlatformFiles(entries []fs.DirEntry) (now, later []fs.DirEntry) {
	for _, entry := range entries {
		if f.standard && f.immutable && platform.OfFileName(entry.Name()) != nil {
			later = append(later, entry)
		} else {
			now = append(now, entry)
		}
	}
	return now, later
}

// outlinesWith returns the function that reads the files that were put off, once.
func (f *folder) outlinesWith(ws *workspace.Workspace, putOff []fs.DirEntry) func() []*outlined {
	if len(putOff) == 0 {
		return func() []*outlined { return f.outlines }
	}
	return sync.OnceValue(func() []*outlined {
		all := slices.Clone(f.outlines)
		for _, c := range readFiles(ws, f, putOff) {
			if c.outlined != nil {
				all = append(all, c.outlined)
			}
		}
		slices.SortFunc(all, func(a, b *outlined) int { return strings.Compare(a.Path, b.Path) })
		return all
	})
}

// outlined is a file of such a package.
type outlined struct {
	*file
	text  string
	head  string // the package clause and the imports
	decls []outline.Decl
}

// mentioning returns the file's declarations, unless the name is nowhere in it. The folder's lock must be held.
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
	isDeclared, known := f.declared[name]
	if !known {
		declares := func(o *outlined) bool { return o.declares(name) }
		isDeclared = f.soleFileOfType(name) != nil || slices.ContainsFunc(f.everyOutline(), declares)
		f.declared[name] = isDeclared
	}
	return isDeclared
}

func (o *outlined) declares(name string) bool {
	return slices.ContainsFunc(o.mentioning(name), func(d outline.Decl) bool {
		return d.IsTopLevel() && slices.Contains(d.Names, name)
	})
}

// soleFileOfType returns the file that declares a type on all platforms, if a glance finds one. In
// a package that is known to compile, no other file can declare the name. The folder's lock must be held.
func (f *folder) soleFileOfType(name string) *outlined {
	if !f.immutable {
		return nil
	}
	opening := "\ntype " + name + " "
	for _, o := range f.outlines {
		isAlwaysBuilt := o.Condition == nil && o.Package == f.name
		if !isAlwaysBuilt || !strings.Contains(o.text, opening) || !o.declares(name) {
			continue
		}
		if needsCgo := strings.Contains(o.head, `"C"`); !needsCgo {
			return o
		}
	}
	return nil
}

// typesNamed returns the declarations of a type: one for each set of platforms.
func (f *folder) typesNamed(name string) []*decl {
	mayHold := func(d outline.Decl) bool { return d.Keyword == "type" && slices.Contains(d.Names, name) }
	isWanted := func(d *decl) bool { return d.spec != nil && d.Name == name }
	files := func() []*outlined {
		if sole := f.soleFileOfType(name); sole != nil {
			return []*outlined{sole}
		}
		return f.everyOutline()
	}
	return f.withDeferred(f.declsFor(f.types, name, files, mayHold, isWanted), model.Concrete, name)
}

func (f *folder) funcsNamed(name string) []*decl {
	mayHold := func(d outline.Decl) bool { return d.Keyword == "func" && d.Receiver == "" && d.Names[0] == name }
	return f.withDeferred(f.declsFor(f.funcs, name, f.everyOutline, mayHold, nil), model.Func, name)
}

// methodsOf returns a type's methods, also those whose receiver is an alias of it.
func (f *folder) methodsOf(name string) []*decl {
	methods := f.methodsOn(name)
	if len(f.outlines) == 0 {
		return methods // indexDecls has seen through the aliases
	}
	for _, alias := range f.aliasesOf(name) {
		if goast.BaseName(alias.spec.Type) == name {
			methods = slices.Concat(methods, f.methodsOn(alias.Name))
		}
	}
	return methods
}

func (f *folder) methodsOn(receiver string) []*decl {
	mayHold := func(d outline.Decl) bool { return d.Receiver == receiver && ast.IsExported(d.Names[0]) }
	return f.withDeferred(f.declsFor(f.methods, receiver, f.everyOutline, mayHold, nil), model.Method, receiver)
}

// aliasesOf returns the aliases of the types with a name, whatever their package.
func (f *folder) aliasesOf(name string) []*decl {
	mayHold := func(d outline.Decl) bool {
		text := d.Text[d.Start:]
		return d.Keyword == "type" && strings.Contains(text, "=") && strings.Contains(text, name)
	}
	isWanted := func(d *decl) bool { return d.aliasedName() == name }
	return f.declsFor(f.aliases, name, f.everyOutline, mayHold, isWanted)
}

// declsFor looks a name up in one of the folder's indexes. For an outlined folder it fills that
// first: it parses what mayHold accepts in some files, and keeps the declarations that isWanted
// accepts, since a group holds several. A nil isWanted keeps them all.
func (f *folder) declsFor(index map[string][]*decl, name string, files func() []*outlined,
	mayHold func(outline.Decl) bool, isWanted func(*decl) bool,
) []*decl {
	if len(f.outlines) == 0 {
		return index[name]
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	decls, known := index[name]
	if known {
		return decls
	}
	for _, o := range files() {
		for _, d := range o.parse(name, mayHold) {
			if isWanted == nil || isWanted(d) {
				decls = append(decls, d)
			}
		}
	}
	index[name] = decls
	return decls
}

// parse returns nothing for what does not parse, so a type that depends on it cannot be resolved.
func (o *outlined) parse(name string, mayHold func(outline.Decl) bool) []*decl {
	var texts []string
	for _, d := range o.mentioning(name) {
		if mayHold(d) {
			texts = append(texts, textOf(d))
		}
	}
	if len(texts) == 0 {
		return nil
	}
	return o.parsePart(*o.Source, o.head, texts)
}

// parsePart parses some of a file's declarations, given its package clause and imports. They get a
// Source of their own, which starts as a copy of source.
func (f *file) parsePart(source model.Source, head string, texts []string) []*decl {
	tree, problem := gofile.Parse(f.Path, head+strings.Join(texts, "\n"))
	if problem != nil {
		return nil
	}
	part := &file{folder: f.folder, generated: f.generated, Source: &source}
	part.index(tree)
	return part.decls
}

// textOf leaves out the comments above a declaration, unless they hold a marker.
func textOf(d outline.Decl) string {
	if stubfile.HasDirective(d.Text[:d.Start]) {
		return d.Text
	}
	return d.Text[d.Start:]
}
