package parse

import (
	"go/ast"
	"go/types"
	"go/version"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/workspace/goast"
	"github.com/autostub/autostub/internal/workspace/platform"
)

// resolver follows names from one package into its files and dependencies. It serves one goroutine.
type resolver struct {
	*loader
	own *folder
	pkg *model.Package

	inputs     map[*folder]bool
	incomplete bool // something was missing, so the result may change while no input does
	qualifiers map[qualifierIn]*model.Import
	signatures map[*decl]spelledSignature
	locks      map[*decl]bool
}

func newResolver(l *loader, f *folder) *resolver {
	pkg := &model.Package{
		Dir: f.dir, Path: f.path, Name: f.name, ModuleDir: l.cfg.Root, Settings: f.settings, Runtime: f.runtime,
		Declared: f.declared, Notes: f.notes, Broken: f.broken, Context: l.context(f), HostsStubs: f.hostsStubs(),
		ImportsRuntime: f.importsRuntime.Load(),
	}
	if f.module != nil {
		pkg.ModuleDir, pkg.NeedsGo121 = f.module.Dir, version.Compare(f.module.GoVersion, "go1.18") < 0
	}
	for _, src := range f.files {
		pkg.Sources = append(pkg.Sources, src.Source)
	}
	r := &resolver{
		loader: l, own: f, pkg: pkg, inputs: map[*folder]bool{f: true},
		qualifiers: map[qualifierIn]*model.Import{}, signatures: map[*decl]spelledSignature{}, locks: map[*decl]bool{},
	}
	pkg.Lacks = r.lacks
	return r
}

// inputFolders returns the folders whose files the package's stubs depend on, or nil if that is not known.
func (r *resolver) inputFolders() []string {
	if r.incomplete {
		return nil
	}
	var dirs []string
	for input := range r.inputs {
		if input == r.own || !r.locator.IsImmutable(input.dir) {
			dirs = append(dirs, input.dir)
		}
	}
	slices.Sort(dirs)
	return dirs
}

// apart reports whether the stubs go to another package than their source.
func (r *resolver) apart() bool { return r.pkg.Home.Dir != r.own.dir }

// findHome settles where the stubs go, and which names are free there.
func (r *resolver) findHome() {
	home, there := &r.pkg.Home, r.own
	home.Dir, home.Path, home.Name = r.own.dir, r.own.path, r.own.name
	if setting := r.own.settings.StubPackage; setting != "" && r.own.name != "" {
		sub := strings.ReplaceAll(setting, "{package}", r.own.name)
		home.Dir, home.Path = filepath.Join(r.own.dir, sub), path.Join(r.own.path, sub)
		home.Name = strings.NewReplacer("-", "_", ".", "_").Replace(sub)
		// The folder is read anew, since as a dependency its tests would be left out.
		there = &folder{dir: home.Dir, settings: r.own.settings, synced: true}
		r.read(there)
		r.inputs[there] = true
		if there.name != "" {
			home.Name = there.name
		}
	}
	var lists [][]string
	size := 0
	for packageName, inFiles := range there.taken {
		if packageName == home.Name || slices.ContainsFunc(there.files, func(f *file) bool { return f.Package == packageName }) {
			for _, names := range inFiles {
				lists, size = append(lists, names), size+len(names)
			}
		}
	}
	home.Taken, home.TakenFiles = make(map[string]bool, size), make(map[string]bool, len(there.entries))
	for _, names := range lists {
		for _, name := range names {
			home.Taken[name] = true
		}
	}
	for _, entry := range there.entries {
		home.TakenFiles[strings.ToLower(entry.Name())] = true
	}
	for _, stub := range there.stubs {
		if stub.ofParent == r.apart() {
			delete(home.TakenFiles, strings.ToLower(filepath.Base(stub.path)))
		}
	}
}

// scope is where a type is written, and what the type parameters there stand for.
type scope struct {
	file   *file
	params map[string]typed
	outer  *scope // where the declaration was reached from
}

// typed is a type in its scope. Without an expression, it is a type parameter of the stub itself.
type typed struct {
	expr  ast.Expr
	in    *scope
	param string
}

func (t typed) with(expr ast.Expr) typed { return typed{expr: expr, in: t.in} }

// bind gives the scope of a declaration whose type parameters have the given names and values.
func bind(f *file, names []string, args []typed, outer *scope) *scope {
	s := &scope{file: f, outer: outer}
	if len(names) > 0 {
		s.params = map[string]typed{}
	}
	for i, name := range names {
		if s.params[name] = (typed{param: name}); i < len(args) {
			s.params[name] = args[i]
		}
	}
	return s
}

// substituted replaces a type parameter with its argument, and drops parentheses.
func (t typed) substituted() typed {
	for t.expr != nil {
		t.expr = ast.Unparen(t.expr)
		arg, isParam := t.in.params[goast.IdentName(t.expr)]
		if !isParam {
			break
		}
		t = arg
	}
	return t
}

// target is what the name of a type leads to.
type target struct {
	name        string
	variants    []*decl // one for each set of platforms
	args        []typed
	predeclared bool
	opaque      bool   // it is C's
	missing     string // the import path that is not on this machine
	partial     bool   // its package has a file that cannot be read
}

func isPredeclared(name string) bool { return types.Universe.Lookup(name) != nil }

// lookup follows a type's name, on the platforms that meet the conditions. It reports false for a
// type that is not a name.
func (r *resolver) lookup(t typed, conditions []platform.Condition) (target, bool) {
	base, argExprs := goast.Instance(t.expr)
	found, dep, ok := r.folderOf(t.with(base))
	if dep == nil {
		return found, ok
	}
	for _, arg := range argExprs {
		found.args = append(found.args, t.with(arg))
	}
	found.partial = dep.partial
	found.variants = visibleTypes(t.in.file, dep.typesNamed(found.name), conditions)
	return found, true
}

// folderOf gives the package that declares a name.
func (r *resolver) folderOf(name typed) (found target, dep *folder, isName bool) {
	from := name.in.file
	var via *model.Import
	switch e := name.expr.(type) {
	case *ast.Ident:
		if found.name = e.Name; from.folder.declares(e.Name) {
			return found, from.folder, true
		}
		if via = r.dotImported(from, e.Name); via == nil {
			found.predeclared, found.partial = isPredeclared(e.Name), from.folder.partial && !isPredeclared(e.Name)
			return found, nil, true
		}
	case *ast.SelectorExpr:
		found.name = e.Sel.Name
		if found.opaque = goast.IdentName(e.X) == "C"; !found.opaque {
			via = r.importNamed(from, goast.IdentName(e.X))
		}
		if via == nil {
			return found, nil, true
		}
	default:
		return found, nil, false
	}
	if dep = r.imported(from.folder, via.Path); dep == nil {
		found.missing = via.Path
	}
	return found, dep, true
}
