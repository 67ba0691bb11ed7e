package refactor

import (
	"go/ast"
	"go/token"
	"go/types"
	"path"
	"slices"
	"strconv"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/workspace/goast"
	"github.com/autostub/autostub/internal/workspace/importpath"
)

// settleMoves requalifies a file's uses of stubs that change their package, and mends its imports.
func (s *search) settleMoves(pkg checked, f *file, moved []verdict) {
	moved = slices.DeleteFunc(moved, func(v verdict) bool {
		why := s.obstacle(pkg, f, v)
		if why != "" {
			s.warnUnsure(f, v.Pos(), v.target, why)
		} else if from := s.destination(f, v); !f.isExternalTest() && from != v.target.NewPackage {
			s.granted[[2]string{from, v.target.NewPackage}] = true
		}
		return why != ""
	})
	if s.isPlanned(f) {
		for _, v := range moved {
			s.requalify(f, v)
		}
		return
	}
	dropped := s.dropImports(pkg, f, moved)
	qualifiers := map[string]string{}
	for _, v := range moved {
		t := v.target
		if _, chosen := qualifiers[t.NewPackage]; !chosen {
			qualifiers[t.NewPackage] = s.importQualifier(pkg, f, t, moved, dropped)
		}
		s.replace(f, v.start(), v.End(), qualifiers[t.NewPackage]+t.New)
	}
}

// requalify tells the planner, which writes the imports of a stub file, the new package of a use.
func (s *search) requalify(f *file, v verdict) {
	t := v.target
	s.replace(f, v.Pos(), v.End(), t.New)
	if f.edits.packages == nil {
		f.edits.packages = map[int]*model.Import{}
	}
	f.edits.packages[s.offset(v.start())] = &model.Import{
		Path: t.NewPackage, Name: t.NewPackageName, Explicit: t.NewPackageName != importpath.AssumedName(t.NewPackage),
	}
}

// start is the position of a use, with its qualifier.
func (v verdict) start() token.Pos {
	if v.selector != nil {
		return v.selector.Pos()
	}
	return v.Pos()
}

// destination gives the package that a use will be in. In a stub file, code goes along with its
// stub, or with the file if no stub stays.
func (s *search) destination(f *file, v verdict) string {
	here := f.folder.importPath()
	if !f.isStub() {
		return here
	}
	if t := s.leavesWith(f, v.top, (*target).changesPackage); t != nil {
		return t.NewPackage
	}
	there := here
	if v.target.file.folder == f.folder {
		there = v.target.NewPackage
	}
	for _, decl := range f.syntax.Decls {
		if t := s.leavesWith(f, decl, (*target).changesPackage); t != nil {
			there = t.NewPackage
		} else if isMarked(decl) && s.leavesWith(f, decl, (*target).goes) == nil {
			return here
		}
	}
	return there
}

func (f *file) isIn(pkg string) bool { return f.folder.importPath() == pkg && !f.isExternalTest() }

// obstacle says why a file cannot follow a stub to its new package, or gives "".
func (s *search) obstacle(pkg checked, f *file, v verdict) string {
	t, from := v.target, s.destination(f, v)
	fn, inFunc := v.top.(*ast.FuncDecl)
	switch {
	case from == t.NewPackage && !f.isExternalTest():
		if f.isIn(from) && s.captures(pkg.lookup(f, t.New, v.Pos()), v.object) {
			return t.New + " already means something else here"
		}
	case inFunc && fn.Recv != nil && v.Pos() < fn.Recv.End():
		return "a method must be in its type's package"
	case !token.IsExported(t.New):
		return "it is not exported"
	case !importpath.Importable(from, t.NewPackage):
		return t.NewPackage + " is internal"
	case !f.isExternalTest() && (s.grantedPath(t.NewPackage, from) || s.willReach(t.NewPackage, s.localFolder(f.folder.module, from))):
		if !f.isTest() {
			return "importing " + t.NewPackage + " would make a cycle"
		}
		return "importing " + t.NewPackage + " would make a cycle; move this code to a test of package " + f.packageName() + "_test"
	}
	return ""
}

// grantedPath reports whether the imports that this search has added, which make no cycle, lead
// from one package to another.
func (s *search) grantedPath(from, to string) bool {
	for edge := range s.granted {
		if edge[0] == from && (edge[1] == to || s.grantedPath(edge[1], to)) {
			return true
		}
	}
	return false
}

// willReach reports whether a package will import a folder's, once stubs have moved into it.
func (s *search) willReach(pkg string, goal *folder) bool {
	if goal == nil {
		return false // Nothing imports a package that is yet to be made.
	}
	if s.arrivals[pkg] == nil {
		s.arrivals[pkg] = append(s.importsOfArrivals(pkg), pkg)
	}
	return s.reaches(goal.module, s.arrivals[pkg], func(d *folder) bool { return d == goal })
}

// importsOfArrivals gives what the stubs that move into a package need: some imports of their
// files, and their old package if they name something of its source.
func (s *search) importsOfArrivals(pkg string) []string {
	arrives := func(t *target) bool { return t.changesPackage() && t.NewPackage == pkg }
	var paths []string
	for home := range s.homes {
		for _, f := range home.files {
			if !f.isStub() {
				continue
			}
			qualifiers := map[string]bool{}
			for _, decl := range s.parse(f).Decls {
				if s.leavesWith(f, decl, arrives) == nil {
					continue
				}
				addQualifiers(qualifiers, decl, true)
				if s.namesSource(f, decl) {
					paths = append(paths, home.importPath())
				}
			}
			for _, spec := range f.syntax.Imports {
				if isNeeded(spec, qualifiers, f.text()) {
					paths = append(paths, goast.ImportPath(spec))
				}
			}
		}
	}
	return paths
}

// namesSource reports whether a stub mentions a declaration of the source files beside it.
func (s *search) namesSource(f *file, decl ast.Decl) bool {
	found := false
	ast.PreorderStack(decl, nil, func(n ast.Node, stack []ast.Node) bool {
		if id, ok := n.(*ast.Ident); ok && token.IsExported(id.Name) {
			at := newSite(id, stack)
			fn, inFunc := decl.(*ast.FuncDecl)
			isName := at.selector != nil || at.binds || inFunc && fn.Name == id
			found = found || !isName && len(s.declarations(f.folder, "", id.Name, (*file).isSource)) > 0
		}
		return !found
	})
	return found
}

// dropImports takes out the imports that only the moved uses need, and gives their names.
func (s *search) dropImports(pkg checked, f *file, moved []verdict) map[string]bool {
	leaving, left := map[*ast.Ident]bool{}, map[string]bool{}
	for _, v := range moved {
		leaving[v.Ident], left[v.object.Pkg().Path()] = true, true
	}
	// Names are "." and the path for dot imports, of which a file can have several.
	needed := map[string]bool{}
	for _, decl := range f.syntax.Decls {
		ast.PreorderStack(decl, nil, func(n ast.Node, stack []ast.Node) bool {
			if id, ok := n.(*ast.Ident); ok && !leaving[id] {
				needed[pkg.importOf(f, newSite(id, stack))] = true
			}
			return true
		})
	}
	dropped := map[string]bool{}
	for _, spec := range f.syntax.Imports {
		name := pkg.importName(spec)
		key := name
		if name == "." {
			key += goast.ImportPath(spec)
		}
		if left[goast.ImportPath(spec)] && name != "_" && !needed[key] {
			f.edits.dropImports = append(f.edits.dropImports, importOf(spec))
			dropped[name] = true
		}
	}
	return dropped
}

// importOf gives the name of the import through which a site denotes something, or "".
func (pkg checked) importOf(f *file, at site) string {
	if at.selector != nil {
		if imported := pkg.qualifier(f, at.selector); imported != nil {
			return imported.Name()
		}
		return ""
	}
	obj := pkg.ObjectOf(at.Ident)
	if use := pkg.Uses[at.Ident]; use != nil {
		obj = use
	} else if obj == nil {
		obj = pkg.lookup(f, at.Name, at.Pos())
	}
	if isPackageLevel(obj) {
		return "." + obj.Pkg().Path()
	}
	return ""
}

func (pkg checked) importName(spec *ast.ImportSpec) string {
	if name := pkg.PkgNameOf(spec); name != nil {
		return name.Name()
	}
	return importpath.AssumedName(goast.ImportPath(spec))
}

// importQualifier gives what to write before the names of a target's new package, and imports it if need be.
func (s *search) importQualifier(pkg checked, f *file, t *target, moved []verdict, dropped map[string]bool) string {
	if f.isIn(t.NewPackage) {
		return ""
	}
	// fits reports whether, at every use, a name is free or what is wanted.
	fits := func(name string, wanted types.Object) bool {
		return !slices.ContainsFunc(moved, func(v verdict) bool {
			obj := pkg.lookup(f, name, v.Pos())
			_, isImport := obj.(*types.PkgName)
			return v.target.NewPackage == t.NewPackage && obj != wanted && (!isImport || !dropped[name])
		})
	}
	for _, spec := range f.syntax.Imports {
		name := pkg.importName(spec)
		switch {
		case goast.ImportPath(spec) != t.NewPackage || name == "_" || dropped[name]:
		case name == ".":
			return ""
		case fits(name, pkg.PkgNameOf(spec)):
			return name + "."
		}
	}
	added := func(name string) bool {
		return slices.ContainsFunc(f.edits.addImports, func(i imported) bool { return i.localName() == name })
	}
	name := t.NewPackageName
	for n := 2; !fits(name, nil) || added(name); n++ {
		name = t.NewPackageName + strconv.Itoa(n)
	}
	fresh := imported{path: t.NewPackage}
	if name != t.NewPackageName || name != path.Base(t.NewPackage) {
		fresh.alias = name
	}
	f.edits.addImports = append(f.edits.addImports, fresh)
	return name + "."
}
