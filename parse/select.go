package parse

import (
	"cmp"
	"go/ast"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/workspace"
	"github.com/autostub/autostub/internal/workspace/goast"
	"github.com/autostub/autostub/internal/workspace/platform"
)

// Reasons for which several kinds of declaration are skipped.
const (
	notExported    = "it is not exported, and the stubs are in another package"
	unconventional = "go vet objects to a method of this name with this signature"
	notEverywhere  = "it differs from platform to platform"
)

// selectDecls decides which declarations get a stub, and spells what each stub needs.
func (r *resolver) selectDecls() {
	var decls []*decl
	for _, src := range r.own.files {
		if r.inSubPackage() && (src.Test || src.Package != r.own.name) {
			src.hiddenFromHome, src.Mirrored = src.Mirrored, false
		}
		if src.Mirrored {
			decls = append(decls, src.decls...)
		}
		// These serve a body that names a package without importing it. The names are guesses,
		// since most are never needed.
		for _, line := range src.imports {
			src.Imports = append(src.Imports, line.Assumed())
		}
	}
	// Types go first: a method has a stub only if its type has.
	for _, d := range decls {
		if d.spec != nil && r.isCandidate(d) {
			r.selectType(d, false)
		}
	}
	for _, d := range decls {
		switch {
		case d.ignored, d.file.generated:
		case d.spec != nil, d.Interface != nil: // done with the types
		case d.Kind == model.Method:
			r.selectMethod(d)
		case r.isCandidate(d) && r.settingsSelect(d):
			r.selectPlain(d)
		}
	}
}

func (r *resolver) isCandidate(d *decl) bool { return r.candidates == nil || r.candidates[d.Name] }

// settingsSelect reports whether the settings ask for a func, a var or a const.
func (r *resolver) settingsSelect(d *decl) bool {
	if r.own.settings.Kinds&d.Kind == 0 || !r.isPublic(d.Name) {
		return false
	}
	return r.own.matchesName(d.Name) && !r.own.ignoresName(d.Name)
}

// isPublic reports whether a name is exported, or the settings treat it as if it were. A name with
// a dot is another package's unexported one.
func (r *resolver) isPublic(name string) bool {
	if ast.IsExported(name) {
		return true
	}
	return r.own.settings.Unexported && name != "_" && !strings.Contains(name, ".")
}

// isHiddenFromHome reports whether the stubs' package cannot see a name of the source's.
func (r *resolver) isHiddenFromHome(name string) bool {
	return r.inSubPackage() && !ast.IsExported(name)
}

// selectPlain spells a func, a var or a const.
func (r *resolver) selectPlain(d *decl) {
	switch {
	case d.Kind == model.Func && (d.Name == "init" || d.Name == "main"):
		return
	case r.isHiddenFromHome(d.Name):
		d.Skipped = notExported
	case d.Kind == model.Func:
		r.spellFunc(d)
	default:
		r.spellValue(d)
	}
	d.Mirrored = d.Skipped == ""
}

// isTestFunction reports whether go test runs a func of this name.
func isTestFunction(name string) bool {
	for _, prefix := range []string{"Test", "Benchmark", "Fuzz", "Example"} {
		if rest, ok := strings.CutPrefix(name, prefix); ok {
			next, _ := utf8.DecodeRuneInString(rest)
			return !unicode.IsLower(next)
		}
	}
	return false
}

func (r *resolver) spellFunc(d *decl) {
	mayGoToTestFile := d.File.Test || r.own.settings.OnDemand || workspace.IsTestName(r.own.settings.FileSuffix)
	if mayGoToTestFile && isTestFunction(d.Name) {
		d.Skipped = "go test would take its stub for a test"
		return
	}
	names := goast.FieldNames(d.function.TypeParams)
	t := typed{expr: d.function, in: bind(d.file, names, nil, nil)}
	s := r.speller(names)
	d.TypeParams = s.params(t, d.function.TypeParams)
	spelled := r.signature(t, names)
	d.Signature = spelled.Signature
	d.Skipped = cmp.Or(spelled.problem, s.problem)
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
	var problem string
	d.Self, problem = r.spellSelf(d, nil)
	switch {
	case d.Type != nil:
	case problem != "":
		d.Skipped = problem
	case r.makesLock(d) || r.holdsLock(typ, 0):
		d.Skipped = "its stub would be a copy of a lock"
	}
}

// redeclaresBuiltins reports whether the type that a value seems to show may be another: in a
// package with its own "string", the type of "text" is not called string.
func (r *resolver) redeclaresBuiltins(d *decl) bool {
	declared := r.own.declared
	if goast.IdentName(d.maker) == "make" && declared["make"] {
		return true
	}
	isInferred := !d.typ.Pos().IsValid()
	redeclaresBool := declared["true"] || declared["false"]
	return isInferred && (declared[goast.IdentName(d.typ)] || redeclaresBool)
}

// spellSelf returns a declaration's name as its stub file must spell it, or why that cannot.
func (r *resolver) spellSelf(d *decl, hidden []string) (*model.Type, string) {
	s := r.speller(hidden)
	self := s.spell(typed{expr: ast.NewIdent(d.Name), in: &scope{file: d.file}})
	if s.problem != "" {
		return nil, s.problem
	}
	return self, ""
}

// selectMethod mirrors a method in its own file, if its type has a stub wherever that file is built.
func (r *resolver) selectMethod(d *decl) {
	if !r.isPublic(d.Name) || !r.own.selectsMethod(d.Owner, d.Name) {
		return
	}
	owners := visibleFrom(d.file, r.own.typesNamed(d.Owner), []platform.Condition{d.File.Condition})
	withStub := 0
	for _, owner := range owners {
		d.Owners = append(d.Owners, owner.Decl)
		if owner.Mirrored && owner.Kind == model.Concrete {
			withStub++
		}
	}
	switch {
	case withStub == 0:
		return
	case withStub < len(owners):
		d.Skipped = "its type has no stub on some platforms"
	case r.isHiddenFromHome(d.Name):
		d.Skipped = notExported
	default:
		r.spellMethod(d, owners[0])
	}
	d.Mirrored = d.Skipped == ""
}

func (r *resolver) spellMethod(d, owner *decl) {
	for _, name := range d.receiver {
		d.TypeParams = append(d.TypeParams, model.Param{Name: name})
	}
	t := typed{expr: d.function, in: bind(d.file, d.receiver, nil, nil)}
	spelled := r.methodSignature(candidate{method: d, typ: t}, d.receiver)
	d.Signature, d.Skipped = spelled.Signature, spelled.problem
	if d.Skipped == "" && breaksConvention(d.Name, d.Signature, r.shape(owner).isError) {
		d.Skipped = unconventional
	}
}
