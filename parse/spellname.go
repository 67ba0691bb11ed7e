package parse

import (
	"go/ast"
	"slices"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/workspace/goast"
	"github.com/autostub/autostub/internal/workspace/importpath"
)

// atHome reports whether the stubs are in a folder's package, and so name its types without a qualifier.
func (s *speller) atHome(f *folder) bool { return f == s.own && !s.inSubPackage() }

// ident writes a name without a qualifier, which may need one in the stub.
func (s *speller) ident(t typed, name string) {
	from := t.in.file
	if arg, isParam := t.in.params[name]; isParam {
		s.write(arg)
		return
	}
	if !from.hasInScope(name) {
		if via := s.dotImported(from, name); via != nil {
			s.qualified(t, via, name)
			return
		}
		if isPredeclared(name) {
			s.predeclared(from.folder, name)
			return
		}
	}
	s.local(t, from.folder, name)
}

// local writes a name that a package declares at its top level.
func (s *speller) local(t typed, in *folder, name string) {
	s.portable = false
	if !s.atHome(in) {
		s.qualified(t, importOf(in), name)
		return
	}
	if slices.Contains(s.hidden, name) {
		s.fail("a type parameter hides %s", name)
	}
	s.put(name)
}

var synonyms = map[string]string{"any": "interface{}", "byte": "uint8", "uint8": "byte", "rune": "int32", "int32": "rune"}

// predeclared writes a name such as byte. If the stub's package or a type parameter has taken that
// name, another for the same type may do.
func (s *speller) predeclared(from *folder, name string) {
	hidden := func(name string) bool {
		return slices.Contains(s.hidden, name) || !s.atHome(from) && s.pkg.Home.Taken[name]
	}
	if !hidden(name) {
		s.put(name)
	} else if synonym := synonyms[name]; synonym != "" && !hidden(synonym) {
		s.put(synonym)
	} else {
		s.fail("%s is redeclared here", name)
	}
}

func (s *speller) selector(t typed, e *ast.SelectorExpr) {
	qualifier := goast.IdentName(e.X)
	switch qualifier {
	case "C":
		s.fail("it has the C type C.%s", e.Sel.Name)
	case "":
		s.fail("the length of an array is too involved")
	default:
		if via := s.importNamed(t.in.file, qualifier); via != nil {
			s.qualified(t, via, e.Sel.Name)
		} else {
			s.fail("%s is not imported", qualifier)
		}
	}
}

// qualified writes a name of another package, or an alias of it if the stub cannot use the name.
func (s *speller) qualified(t typed, via *model.Import, name string) {
	s.portable = false
	if why := s.unreachable(t, via, name); why != "" {
		alias, aliasName := s.aliasOf(t, via.Path, name)
		if alias == nil {
			s.fail("%s.%s %s", via.Name, name, why)
			return
		}
		via, name = importOf(alias), aliasName
	}
	s.out.Qualifiers = append(s.out.Qualifiers, model.Qualifier{Offset: len(s.text), Import: via})
	s.put(name)
}

// unreachable says why the stub's package cannot name something of another package, if it cannot.
func (s *speller) unreachable(t typed, via *model.Import, name string) string {
	from := t.in.file.folder
	switch {
	case !ast.IsExported(name):
		return "is not exported"
	case via.Path == "", via.Path == s.own.path && s.own.name == "main":
		return "is in a package that cannot be imported"
	case from == s.own:
		return "" // the source names it, and a sub-package may import all that it may
	case !importpath.Importable(s.pkg.Home.Path, via.Path), from.standard && !importpath.LooksStandard(via.Path):
		return "is internal to another module"
	case importpath.LooksStandard(via.Path) && s.ws.TooNew(s.own.module, via.Path, name):
		return "is newer than the module's go line"
	}
	return ""
}

// aliasOf finds an exported alias of a type in the packages that it was reached through.
func (s *speller) aliasOf(t typed, importPath, name string) (*folder, string) {
	for f := range t.in.foldersOnTheWay {
		isImportable := f.path != "" && f.name != "main" && importpath.Importable(s.pkg.Home.Path, f.path)
		if s.atHome(f) || !isImportable {
			continue
		}
		for _, d := range f.aliasesOf(name) {
			isAlwaysBuilt := d.File.Condition == nil && !d.File.Test
			if isAlwaysBuilt && ast.IsExported(d.Name) && s.isAliasInto(d, importPath) {
				return f, d.Name
			}
		}
	}
	return nil, ""
}

// isAliasInto reports whether an alias stands for a type of a package, with the same type parameters.
func (s *speller) isAliasInto(d *decl, importPath string) bool {
	base, args := goast.Instance(d.spec.Type)
	isPassedOn := func(arg ast.Expr, param string) bool { return goast.IdentName(arg) == param }
	if !slices.EqualFunc(args, goast.FieldNames(d.spec.TypeParams), isPassedOn) {
		return false
	}
	switch base := base.(type) {
	case *ast.Ident:
		return d.file.folder.path == importPath
	case *ast.SelectorExpr:
		via := s.importNamed(d.file, goast.IdentName(base.X))
		return via != nil && via.Path == importPath
	}
	return false
}
