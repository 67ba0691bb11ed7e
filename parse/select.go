package parse

import (
	"go/ast"
	"regexp"
	"strings"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/workspace/goast"
)

// isPublic reports whether a name is exported, or the settings treat it as if it were.
func (r *resolver) isPublic(name string) bool {
	return ast.IsExported(name) || r.own.settings.Unexported && name != "_" && !strings.Contains(name, ".")
}

// selectDecls decides which declarations get a stub, and spells what each stub needs.
func (r *resolver) selectDecls() {
	types := &typeSelector{resolver: r, shapes: map[*decl]*shape{}}
	var mirrored []*decl
	for _, src := range r.own.files {
		if r.apart() && (src.Test || src.Package != r.own.name) {
			src.Mirrored = false // no other package can see into it
		}
		if src.Mirrored {
			mirrored = append(mirrored, src.decls...)
		}
		r.offerImports(src)
	}
	for _, d := range mirrored {
		if d.spec != nil {
			types.consider(d, false)
		}
	}
	for _, d := range mirrored {
		switch {
		case d.ignored || d.file.generated || d.spec != nil || d.Interface != nil:
		case d.Kind == model.Method:
			types.selectMethod(d)
		case r.own.settings.Kinds&d.Kind != 0 && r.isPublic(d.Name) && r.own.matchesName(d.Name) && !r.own.ignoresName(d.Name):
			r.selectPlain(d)
		}
	}
}

// offerImports tells the planner what the source imports, for a body that names a package
// without importing it. The names are guesses, since most are never needed.
func (r *resolver) offerImports(src *file) {
	for _, line := range src.imports {
		src.Imports = append(src.Imports, assumedImport(line))
	}
}

// selectPlain spells a func, a var or a const.
func (r *resolver) selectPlain(d *decl) {
	switch {
	case d.Kind == model.Func && (d.Name == "init" || d.Name == "main"):
		return
	case r.apart() && !ast.IsExported(d.Name):
		d.Skipped = "it is not exported, and the stubs are in another package"
	case d.Kind == model.Func:
		r.spellFunc(d)
	default:
		r.spellValue(d)
	}
	d.Mirrored = d.Skipped == ""
}

var testFunction = regexp.MustCompile(`^(Test|Benchmark|Fuzz|Example)(\P{Ll}|$)`)

func (r *resolver) spellFunc(d *decl) {
	if (d.File.Test || strings.HasSuffix(r.own.settings.FileSuffix, "_test.go")) && testFunction.MatchString(d.Name) {
		d.Skipped = "go test would take its stub for a test"
		return
	}
	names := goast.FieldNames(d.function.TypeParams)
	t := typed{expr: d.function, in: bind(d.file, names, nil, nil)}
	s := r.speller(names)
	d.TypeParams = s.params(t, d.function.TypeParams)
	signature := r.signature(t, names)
	if d.Signature, d.Skipped = signature.Signature, signature.problem; d.Skipped == "" {
		d.Skipped = s.problem
	}
}

// spellValue gives a var its type where the syntax shows it. Any other can only be copied.
func (r *resolver) spellValue(d *decl) {
	typ := typed{expr: d.typ, in: &scope{file: d.file}}
	if d.Kind == model.Var && d.typ != nil && !r.redeclaresBuiltins(d) {
		s := r.speller(nil)
		if spelled := s.spell(typ); s.problem == "" {
			d.Type = spelled
		}
	}
	self, problem := r.spellSelf(d, nil)
	if d.Self = self; d.Type != nil {
		return
	}
	if d.Skipped = problem; problem == "" && (r.makesLock(d) || r.holdsLock(typ, 0)) {
		d.Skipped = "its stub would be a copy of a lock"
	}
}

// redeclaresBuiltins reports whether the type that a value seems to show may be another.
func (r *resolver) redeclaresBuiltins(d *decl) bool {
	inferred := !d.typ.Pos().IsValid()
	return inferred && (r.own.declared[goast.IdentName(d.typ)] || r.own.declared["true"] || r.own.declared["false"]) ||
		goast.IdentName(d.maker) == "make" && r.own.declared["make"]
}

func (r *resolver) spellSelf(d *decl, hidden []string) (*model.Type, string) {
	s := r.speller(hidden)
	if self := s.spell(typed{expr: ast.NewIdent(d.Name), in: &scope{file: d.file}}); s.problem == "" {
		return self, ""
	}
	return nil, s.problem
}
