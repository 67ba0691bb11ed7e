package rename

import (
	"go/ast"
	"go/token"
	"slices"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/refactor/typecheck"
	"github.com/autostub/autostub/internal/workspace/goast"
	"github.com/autostub/autostub/internal/workspace/importpath"
)

// settleMoves requalifies a file's uses of stubs that change their package, and mends its imports.
func (s *search) settleMoves(pkg typecheck.Package, f *typecheck.File, moved []verdict) {
	moved = slices.DeleteFunc(moved, func(v verdict) bool {
		why := s.obstacle(pkg, f, v)
		if why != "" {
			s.warnUnsure(v.Pos(), v.target, why)
		} else if from := s.destination(f, v); !f.IsExternalTest() && from != v.target.NewPackage {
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
func (s *search) requalify(f *typecheck.File, v verdict) {
	t := v.target
	s.replace(f, v.Pos(), v.End(), t.New)
	if s.editsOf(f).packages == nil {
		s.editsOf(f).packages = map[int]*model.Import{}
	}
	s.editsOf(f).packages[s.Offset(v.start())] = &model.Import{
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

// destination returns the package that a use will be in. In a stub file, code goes along with its
// stub, or with the file if no stub stays.
func (s *search) destination(f *typecheck.File, v verdict) string {
	here := f.Folder.ImportPath()
	if !f.IsStub() {
		return here
	}
	if t := s.leavesWith(f, v.top, (*target).changesPackage); t != nil {
		return t.NewPackage
	}
	there := here
	if v.target.file.Folder == f.Folder {
		there = v.target.NewPackage
	}
	for _, decl := range f.Syntax().Decls {
		if t := s.leavesWith(f, decl, (*target).changesPackage); t != nil {
			there = t.NewPackage
		} else if typecheck.IsMarked(decl) && s.leavesWith(f, decl, (*target).goes) == nil {
			return here
		}
	}
	return there
}

func isIn(f *typecheck.File, pkg string) bool {
	return f.Folder.ImportPath() == pkg && !f.IsExternalTest()
}

// obstacle says why a file cannot follow a stub to its new package, or returns "".
func (s *search) obstacle(pkg typecheck.Package, f *typecheck.File, v verdict) string {
	t, from := v.target, s.destination(f, v)
	fn, inFunc := v.top.(*ast.FuncDecl)
	switch {
	case from == t.NewPackage && !f.IsExternalTest():
		if isIn(f, from) && s.captures(pkg.Lookup(f, t.New, v.Pos()), v.object) {
			return t.New + " already means something else here"
		}
	case inFunc && fn.Recv != nil && v.Pos() < fn.Recv.End():
		return "a method must be in its type's package"
	case !token.IsExported(t.New):
		return "it is not exported"
	case !importpath.Importable(from, t.NewPackage):
		return t.NewPackage + " is internal"
	case s.makesCycle(f, from, t.NewPackage):
		if !f.IsTest() {
			return "importing " + t.NewPackage + " would make a cycle"
		}
		return "importing " + t.NewPackage + " would make a cycle; move this code to a test of package " + f.Package() + "_test"
	}
	return ""
}

// makesCycle reports whether code of a file, once in the package from, cannot import the package to.
func (s *search) makesCycle(f *typecheck.File, from, to string) bool {
	if f.IsExternalTest() {
		return false
	}
	return s.grantedPath(to, from) || s.willReach(to, s.LocalFolder(f.Folder.Module, from))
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
func (s *search) willReach(pkg string, goal *typecheck.Folder) bool {
	if goal == nil {
		return false // Nothing imports a package that is yet to be made.
	}
	if s.arrivals[pkg] == nil {
		s.arrivals[pkg] = append(s.importsOfArrivals(pkg), pkg)
	}
	return s.Reaches(goal.Module, s.arrivals[pkg], func(d *typecheck.Folder) bool { return d == goal })
}

// importsOfArrivals returns what the stubs that move into a package need: some imports of their
// files, and their old package if they name something of its source.
func (s *search) importsOfArrivals(pkg string) []string {
	arrives := func(t *target) bool { return t.changesPackage() && t.NewPackage == pkg }
	var paths []string
	for home := range s.homes {
		for _, f := range home.Files {
			if !f.IsStub() {
				continue
			}
			qualifiers := map[string]bool{}
			for _, decl := range f.Syntax().Decls {
				if s.leavesWith(f, decl, arrives) == nil {
					continue
				}
				typecheck.AddQualifiers(qualifiers, decl, true)
				if s.namesSource(f, decl) {
					paths = append(paths, home.ImportPath())
				}
			}
			for _, spec := range f.Syntax().Imports {
				if f.NeedsImport(spec, qualifiers) {
					paths = append(paths, goast.ImportPath(spec))
				}
			}
		}
	}
	return paths
}

// namesSource reports whether a stub mentions a declaration of the source files beside it.
func (s *search) namesSource(f *typecheck.File, decl ast.Decl) bool {
	found := false
	ast.PreorderStack(decl, nil, func(n ast.Node, stack []ast.Node) bool {
		id, ok := n.(*ast.Ident)
		if !ok || found || !token.IsExported(id.Name) {
			return !found
		}
		at := newSite(id, stack)
		fn, inFunc := decl.(*ast.FuncDecl)
		namesFunc := inFunc && fn.Name == id
		if at.selector == nil && !at.binds && !namesFunc {
			found = len(f.Folder.Declarations("", id.Name, (*typecheck.File).IsSource)) > 0
		}
		return !found
	})
	return found
}
