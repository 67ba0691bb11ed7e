package overlay

import (
	"bytes"
	"go/ast"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/autostub/autostub/internal/workspace/goast"
	"github.com/autostub/autostub/internal/workspace/importpath"
)

// finder works out which functions the calls of Replace and As name. Where syntax leaves a doubt it
// takes every candidate: a function that is rewritten but never replaced behaves as before.
type finder struct {
	*sources
	configured  func(dir string) []string
	mainFiles   []string
	runtimeDirs map[string]bool // those in the main modules
	rewrites    map[string]*rewrite
	outside     map[string]*outsideRewrite
}

// findTargets returns the changes to make: in the main modules by file, and outside by import path.
func findTargets(src *sources, folders []string, configured func(dir string) []string) (map[string]*rewrite, map[string]*outsideRewrite) {
	var roots []string
	for _, m := range src.modules {
		roots = append(roots, m.Dir)
	}
	f := finder{
		sources:     src,
		configured:  configured,
		mainFiles:   src.walk(append(roots, folders...)),
		runtimeDirs: map[string]bool{},
		rewrites:    map[string]*rewrite{},
		outside:     map[string]*outsideRewrite{},
	}
	isOfInterest := func(content []byte) bool {
		return mayCallReplace(content) || mayCallAs(content) || declaresSeam(content)
	}
	files := src.matching(f.mainFiles, isOfInterest)
	for _, name := range files {
		if declaresSeam(src.cached(name)) {
			f.runtimeDirs[filepath.Dir(name)] = true
		}
	}
	for _, name := range files {
		if !f.importsRuntime(name) {
			continue
		}
		if caller := src.parse(name); caller != nil {
			f.readCalls(caller)
		}
	}
	return f.rewrites, f.outside
}

// declaresSeam reports whether a file is part of a runtime.
func declaresSeam(src []byte) bool { return bytes.Contains(src, []byte("\nfunc (s Seam) StandIn(")) }

// importsRuntime parses only the start of a file. That spares the rest of those that use other
// funcs called Replace or As, and of the runtime, which is large.
func (f finder) importsRuntime(name string) bool {
	head := parseImports(name, f.cached(name))
	return head != nil && slices.ContainsFunc(head.Imports, func(spec *ast.ImportSpec) bool {
		return f.isRuntime(head, goast.ImportPath(spec))
	})
}

// mayCallReplace is a quick look for the word, less its two uses that fill most code.
func mayCallReplace(src []byte) bool {
	for {
		before, after, found := bytes.Cut(src, []byte("Replace"))
		if !found {
			return false
		}
		endsWord := len(after) > 0 && strings.ContainsRune("([ \t/", rune(after[0]))
		isCommon := bytes.HasSuffix(before, []byte("strings.")) || bytes.HasSuffix(before, []byte("// "))
		if endsWord && !isCommon {
			return true
		}
		src = after
	}
}

func mayCallAs(src []byte) bool { return bytes.Contains(src, []byte("As[")) }

func (f finder) readCalls(caller *file) {
	ast.Inspect(caller.File, func(node ast.Node) bool {
		call, ok := node.(*ast.CallExpr)
		if !ok {
			return true
		}
		qualifier, name := splitName(bare(call.Fun))
		isReplace := name == "Replace" && len(call.Args) == 3
		asType := typeArgumentOfAs(call)
		if !isReplace && asType == nil {
			return true
		}
		for _, runtimePath := range f.runtimesNamed(caller, qualifier) {
			req := request{f, resolver{f.sources, f.moduleOf(caller)}, caller, runtimePath}
			if isReplace {
				req.replace(call.Args[1])
			} else {
				req.as(asType)
			}
		}
		return true
	})
}

// typeArgumentOfAs returns the T of a call like stub.As[T](t, s), or nil.
func typeArgumentOfAs(call *ast.CallExpr) ast.Expr {
	instance, ok := ast.Unparen(call.Fun).(*ast.IndexExpr)
	if !ok || len(call.Args) != 2 {
		return nil
	}
	if _, name := splitName(instance.X); name != "As" {
		return nil
	}
	return instance.Index
}

// runtimesNamed returns the runtimes that a file imports under a name, or with a dot for "".
func (f finder) runtimesNamed(caller *file, qualifier string) (paths []string) {
	for _, spec := range caller.Imports {
		importPath, name := importOf(spec)
		var isNamed bool
		switch name {
		case "":
			isNamed = qualifier == "stub" || qualifier == path.Base(importPath)
		case ".":
			isNamed = qualifier == ""
		default:
			isNamed = qualifier == name
		}
		if isNamed && f.isRuntime(caller, importPath) {
			paths = append(paths, importPath)
		}
	}
	return paths
}

func (f finder) isRuntime(importer *file, importPath string) bool {
	return f.runtimeDirs[f.mainFolderOf(importPath)] || slices.Contains(f.configured(importer.dir()), importPath)
}

// request is one call of Replace or As.
type request struct {
	finder      finder
	resolver    resolver
	caller      *file
	runtimePath string
}

// replace rewrites what the target of a Replace may be.
func (req request) replace(target ast.Expr) {
	r := req.resolver
	var funcs []function
	selector, isSelector := bare(target).(*ast.SelectorExpr)
	if !isSelector || !isLocal(req.caller, selector.X) {
		funcs = r.functions(req.caller, target, maxHops)
	}
	perValue := len(funcs) == 0 && isSelector && len(r.types(req.caller, selector.X, maxHops)) == 0
	if perValue {
		funcs = req.methodsOfValue(selector)
	}
	if len(funcs) == 0 {
		req.announce()
	}
	for _, fn := range funcs {
		importPath := r.importPathOf(fn.file)
		if refusal := refusalByName(importPath, fn.name); refusal != "" {
			announcing := req.announce()
			for _, symbol := range (seam{name: fn.name, perValue: perValue}).symbols() {
				announcing.Refusals = withEntry(announcing.Refusals, importPath+"."+symbol, refusal)
			}
		} else if t := req.targetsFor(fn.file); t != nil {
			t.addFunc(fn, perValue)
		}
	}
}

// methodsOfValue returns the declarations that value.Method may be bound to. If the syntax does not
// show the type of the value, those are all methods of the name in the main modules.
func (req request) methodsOfValue(selector *ast.SelectorExpr) (found []function) {
	r, name := req.resolver, selector.Sel.Name
	isKnown := false
	for _, t := range r.typesOf(req.caller, selector.X, maxHops) {
		member := r.member(t, name, maxHops)
		found = append(found, member.methods...)
		isKnown = isKnown || member.exists()
	}
	if isKnown {
		return found
	}
	for _, path := range r.matching(req.finder.mainFiles, func(content []byte) bool { return mayDeclare(content, name) }) {
		file := r.parse(path)
		if file == nil {
			continue
		}
		for _, fn := range file.methodsNamed(name) {
			found = append(found, function{file, fn, methodSymbol(goast.ReceiverType(fn), fn)})
		}
	}
	return found
}

// as rewrites all methods of the type of an As, and of the types that it embeds.
func (req request) as(expr ast.Expr) {
	r := req.resolver
	req.announce()
	var seen []namedType
	for queue := r.types(req.caller, expr, maxHops); len(queue) > 0; queue = queue[1:] {
		next := queue[0]
		if slices.Contains(seen, next) || isFoundation(r.importPathOf(next.file)) {
			continue
		}
		seen = append(seen, next)
		req.addMethodsOf(next)
		for _, embedded := range r.embeddedIn(typeExpr{next.file, next.spec.Type}) {
			queue = append(queue, r.types(embedded.file, embedded.expr, maxHops)...)
		}
	}
}

func (req request) addMethodsOf(t namedType) {
	if _, isInterface := t.spec.Type.(*ast.InterfaceType); isInterface {
		return
	}
	names := req.resolver.receiverNamesOf(t)
	// Outside, the compiler's files are searched. An SDK's client has a file for each of hundreds of methods.
	files := []*file{t.file}
	if !req.resolver.isOutside(t.file.dir()) {
		files = req.resolver.parseMatching(t.file.dir(), names.mayBeIn)
		files = slices.DeleteFunc(files, func(f *file) bool {
			hasMethod := slices.ContainsFunc(f.funcs(), func(fn *ast.FuncDecl) bool { return names.symbolOf(fn) != "" })
			return !hasMethod || f.Name.Name != t.file.Name.Name
		})
	}
	for _, file := range files {
		if targets := req.targetsFor(file); targets != nil {
			targets.addType(names)
		}
	}
}

// targetsFor returns the targets of the rewrite that covers a file, or nil if it is the runtime's.
func (req request) targetsFor(file *file) *targets {
	importPath := req.resolver.importPathOf(file)
	if strings.HasPrefix(importPath+"/", req.runtimePath+"/") {
		req.announce()
		return nil
	}
	if !req.resolver.isOutside(file.dir()) && importpath.Importable(importPath, req.runtimePath) {
		return &req.rewriteOf(file).targets
	}
	req.announce()
	outside := req.finder.outside
	if outside[importPath] == nil {
		outside[importPath] = &outsideRewrite{}
	}
	return &outside[importPath].targets
}

// announce has the calling file tell the runtime that it is not under plain "go test", and which
// modules are the main ones.
func (req request) announce() *rewrite {
	r := req.rewriteOf(req.caller)
	for _, m := range req.finder.modules {
		if !slices.Contains(r.Modules, m.Path) {
			r.Modules = append(r.Modules, m.Path)
		}
	}
	return r
}

func (req request) rewriteOf(file *file) *rewrite {
	r := req.finder.rewrites[file.path]
	if r == nil {
		m := req.finder.moduleOf(file)
		r = &rewrite{Modules: []string{m.Path}, Package: m.ImportPath(file.dir())}
		req.finder.rewrites[file.path] = r
	}
	if !slices.Contains(r.Runtimes, req.runtimePath) {
		r.Runtimes = append(r.Runtimes, req.runtimePath)
	}
	return r
}
