package parse

import (
	"go/ast"
	"go/types"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/workspace/goast"
	"github.com/autostub/autostub/internal/workspace/platform"
)

// scope is where a type is written, and what the type parameters there stand for.
type scope struct {
	file   *file
	params map[string]typed
	outer  *scope // where the declaration was reached from
	lent   *scope // of a borrowed member: the part of the way that lies before outer
}

// foldersOnTheWay yields the folder of the scope, then that of the one it was reached from, and so on.
func (s *scope) foldersOnTheWay(yield func(*folder) bool) {
	for pending := []*scope{s}; len(pending) > 0; {
		last := len(pending) - 1
		next := pending[last]
		pending = pending[:last]
		if next == nil {
			continue
		}
		if !yield(next.file.folder) {
			return
		}
		pending = append(pending, next.outer, next.lent)
	}
}

// typed is a type in its scope. Without an expression, it is a type parameter of the stub itself.
type typed struct {
	expr  ast.Expr
	in    *scope
	param string
}

// with returns another expression in the same scope.
func (t typed) with(expr ast.Expr) typed { return typed{expr: expr, in: t.in} }

// bind returns the scope of a declaration whose type parameters have the given names and values.
// A parameter without a value stands for itself.
func bind(f *file, names []string, args []typed, outer *scope) *scope {
	s := &scope{file: f, outer: outer}
	if len(names) > 0 {
		s.params = map[string]typed{}
	}
	for i, name := range names {
		if i < len(args) {
			s.params[name] = args[i]
		} else {
			s.params[name] = typed{param: name}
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

// target is what a name leads to.
type target struct {
	name   string
	folder *folder // that should declare it; nil if none is known

	variants []*decl // of a type: one for each set of platforms
	args     []typed

	predeclared bool
	opaque      bool   // it is C's
	missing     string // the import path that is not on this machine
	partial     bool   // its package has a file that cannot be read
}

func isPredeclared(name string) bool { return types.Universe.Lookup(name) != nil }

// lookup follows a type's name, on the platforms that meet the conditions. It reports false for a
// type that is not a name.
func (r *resolver) lookup(t typed, conditions []platform.Condition) (target, bool) {
	base, args := goast.Instance(t.expr)
	found, isName := r.locate(t.in.file, base)
	if found.folder == nil {
		return found, isName
	}
	for _, arg := range args {
		found.args = append(found.args, t.with(arg))
	}
	found.partial = found.folder.partial
	found.variants = visibleTypes(t.in.file, found.folder.typesNamed(found.name), conditions)
	return found, true
}

// locate finds the package of Name or pkg.Name, as a file spells it. It reports false for any other expression.
func (r *resolver) locate(from *file, expr ast.Expr) (target, bool) {
	switch e := expr.(type) {
	case *ast.Ident:
		return r.locateBare(from, e.Name), true
	case *ast.SelectorExpr:
		qualifier := goast.IdentName(e.X)
		if qualifier == "C" {
			return target{name: e.Sel.Name, opaque: true}, true
		}
		return r.locateImported(from, r.importNamed(from, qualifier), e.Sel.Name), true
	}
	return target{}, false
}

func (r *resolver) locateBare(from *file, name string) target {
	if from.hasInScope(name) {
		return target{name: name, folder: from.folder}
	}
	if via := r.dotImported(from, name); via != nil {
		return r.locateImported(from, via, name)
	}
	if isPredeclared(name) {
		return target{name: name, predeclared: true}
	}
	return target{name: name, partial: from.folder.partial}
}

// locateImported accepts a nil import, for a qualifier that no import explains.
func (r *resolver) locateImported(from *file, via *model.Import, name string) target {
	found := target{name: name}
	if via == nil {
		return found
	}
	found.folder = r.imported(from.folder, via.Path)
	if found.folder == nil {
		found.missing = via.Path
	}
	return found
}
