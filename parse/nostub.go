package parse

import (
	"cmp"
	"fmt"
	"path/filepath"
	"strings"
	"unicode"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/stubfile"
	"github.com/autostub/autostub/internal/suggest"
	"github.com/autostub/autostub/internal/workspace"
	"github.com/autostub/autostub/parse/internal/demand"
)

// explainMissingStubs warns of each use of a stub that cannot exist, and says why. The compiler
// would only say "undefined".
func (r *resolver) explainMissingStubs(uses []demand.Use, topLevel map[string][]*decl) {
	existing := namesInStubFiles(r.pkg.StubFiles)
	for _, use := range uses {
		isStubName := demand.SourceNames(use.Name, r.own.settings.Suffix) != nil
		if use.Unsure || !isStubName || r.isDeclaredInSubPackage(use) {
			continue
		}
		decls := r.visibleSourcesOf(use, topLevel)
		var reason string
		switch {
		case len(decls) > 0:
			reason = r.whyNoStub(use, decls)
			if reason == "" && !existing[use.Name] {
				reason = r.whyOtherName(use, decls[0])
			}
		case !existing[use.Name]: // else it is a helper, or a stub whose source has a new name
			reason = r.whyNoSource(use, topLevel)
		}
		if reason != "" {
			r.note(model.NewNote(model.Warning, "no-such-stub", use.At, "%s cannot be written: %s", use.Name, reason).Spanning(use.Name))
		}
	}
}

func namesInStubFiles(files []*model.StubFile) map[string]bool {
	names := map[string]bool{}
	for _, f := range files {
		for _, stub := range f.Stubs {
			if stub.Owner == "" {
				names[stub.Name], names[stub.Hook.Name] = true, true
			}
		}
		for _, chunk := range f.Chunks {
			for _, name := range chunk.Names {
				names[name] = true
			}
		}
	}
	return names
}

// isDeclaredInSubPackage reports whether a use means a declaration in a person's own file there.
func (r *resolver) isDeclaredInSubPackage(use demand.Use) bool {
	return use.Where == model.InSubPackage && r.pkg.Other != nil && r.pkg.Other.Home.Taken[use.Name]
}

// whyNoStub returns why the declarations that a use names get no stub that it can see, or "" if one does.
func (r *resolver) whyNoStub(use demand.Use, decls []*decl) string {
	if use.Where != model.InTest && workspace.IsTestName(r.own.settings.FileSuffix) {
		return "stubFileSuffix makes every stub file a test file, which only the package's own tests can use"
	}
	inView := func(d *decl) *model.Decl {
		if use.Where == model.InSubPackage && d.Twin != nil {
			return d.Twin
		}
		return d.Decl
	}
	for _, d := range decls {
		if inView(d).Frozen {
			return "" // that has a note of its own
		}
		if inView(d).Mirrored {
			return r.whyNoHook(use, d)
		}
	}
	d := decls[0]
	if skipped := inView(d).Skipped; skipped != "" {
		return fmt.Sprintf("%s has no stub: %s", d.Name, skipped)
	}
	return d.Name + " " + r.whyNotSelected(d)
}

// whyOtherName returns the name that a stub gets, if a use has more or fewer underscores than that.
func (r *resolver) whyOtherName(use demand.Use, d *decl) string {
	taken := r.pkg.Home.Taken
	if use.Where == model.InSubPackage && r.pkg.Other != nil {
		taken = r.pkg.Other.Home.Taken
	}
	plain := d.Name + r.own.settings.Suffix
	name := plain
	for taken[name] || taken[model.Imported(name)] {
		name += "_"
	}
	switch {
	case use.Name == name || strings.TrimRight(use.Name, "_") != plain: // or it is a hook's
		return ""
	case name == plain:
		return fmt.Sprintf("the stub of %s is %s", d.Name, name)
	}
	return fmt.Sprintf("another file declares %s, so the stub of %s is %s", plain, d.Name, name)
}

// whyNoHook returns why the stub of a func has no hook, if the use is of that.
func (r *resolver) whyNoHook(use demand.Use, d *decl) string {
	switch {
	case stubfile.SourceName(use.Name, r.own.settings.Suffix) == d.Name:
		return ""
	case r.own.runtime == "":
		return `there are no hooks while "runtime" is false`
	case d.function.TypeParams != nil:
		return "the stub of a generic func has no hook"
	}
	return ""
}

const isGenerated = "is in a generated file, of which only the interfaces have stubs"

// whyNotSelected completes a sentence that starts with the name of a declaration without a stub.
func (r *resolver) whyNotSelected(d *decl) string {
	kind := d.Kind
	if d.spec != nil && r.shape(d).isInterface {
		kind = model.Interface
	}
	switch {
	case d.ignored:
		return "has the ignore marker"
	case !d.File.Mirrored:
		return fmt.Sprintf("is in %s, which matchFilesRegex, ignoreFilesRegex or an ignore marker leaves out", filepath.Base(d.File.Path))
	case r.own.settings.Kinds&kind == 0:
		return `is of a kind that "kinds" leaves out`
	case r.own.ignoresName(d.Name):
		return "is left out by ignoreNamesRegex"
	case !r.own.matchesName(d.Name):
		return "is left out by matchNamesRegex"
	case d.file.generated:
		return isGenerated
	case d.isAlias() && !r.isForeignAlias(d):
		return "is an alias, but neither of an interface nor of another package's type"
	case !r.isPublic(d.Name) && !d.isAlias():
		return `is not exported: set "unexported" to true`
	case d.spec != nil:
		return "has no exported methods"
	}
	return "cannot have a stub"
}

// whyNoSource returns why a use names no declaration, with the likeliest way to mend it.
func (r *resolver) whyNoSource(use demand.Use, topLevel map[string][]*decl) string {
	names := demand.SourceNames(use.Name, r.own.settings.Suffix)
	source := names[0]
	packageName := cmp.Or(use.Package, r.own.name)
	if use.Where == model.InSubPackage {
		packageName = r.own.name
	}
	if others := r.sourcesOf(use.Name, topLevel); len(others) > 0 && !others[0].File.Test {
		return fmt.Sprintf("%s is in package %s: write %s.%s", others[0].Name, r.own.name, r.own.name, use.Name)
	}
	if r.own.hasName(packageName, source) {
		return r.whyUnlisted(source, topLevel)
	}
	reason := fmt.Sprintf("package %s declares no %s", packageName, source)
	if isHook := len(names) > 1 && unicode.IsUpper(rune(source[len("On")])); isHook {
		reason = fmt.Sprintf("package %s declares no func %s", packageName, names[1])
	}
	if meant := cmp.Or(r.stubInImports(use, source), r.nearestStub(use, packageName)); meant != "" {
		reason += fmt.Sprintf("; did you mean %s?", meant)
	}
	return reason
}

// whyUnlisted explains a name that the package declares where no stub can follow from it.
func (r *resolver) whyUnlisted(name string, topLevel map[string][]*decl) string {
	switch {
	case len(topLevel[name]) > 0 || !r.own.declared[name]:
		return name + " is in a test file or one that is never built, so its stub is out of reach here"
	case len(r.own.typesNamed(name))+len(r.own.funcsNamed(name)) > 0:
		return name + " " + isGenerated
	}
	return name + " is a var or a const that the settings leave out"
}

// stubInImports returns pkg.Name if a use lacks the qualifier of a package of the module that the source imports.
func (r *resolver) stubInImports(use demand.Use, source string) string {
	if use.Package == "" || r.own.module == nil {
		return ""
	}
	for _, src := range r.own.files {
		for _, line := range src.imports {
			if !r.own.module.Contains(line.Path) {
				continue
			}
			if dep := r.imported(r.own, line.Path); dep != nil && dep.declares(source) {
				return dep.name + "." + use.Name
			}
		}
	}
	return ""
}

// nearestStub returns the name of a stub or a hook that a use may be a typo of, or "".
func (r *resolver) nearestStub(use demand.Use, packageName string) string {
	suffix := r.own.settings.Suffix
	var choices []string
	for _, names := range r.own.taken[packageName] {
		for _, name := range names {
			isMethodOrImport := strings.ContainsAny(name, ". ")
			if isMethodOrImport || isTestFunction(name) {
				continue
			}
			choices = append(choices, name)
			if len(r.own.funcs[name]) > 0 {
				choices = append(choices, stubfile.HookName(name))
			}
		}
	}
	// The suffix is left out, or it would make all names look alike.
	if nearest := suggest.Nearest(stubfile.SourceName(use.Name, suffix), choices); nearest != "" {
		return nearest + suffix
	}
	return ""
}
