package edit

import (
	"bytes"
	"fmt"
	"go/ast"
	"go/format"
	"go/parser"
	"go/token"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/tools/go/ast/astutil"

	"github.com/autostub/autostub/internal/workspace/goast"
	"github.com/autostub/autostub/internal/workspace/importpath"
)

// Import is an import line. Alias is empty if the line has no name.
type Import struct{ Alias, Path string }

// ImportOf returns the import that a line declares.
func ImportOf(spec *ast.ImportSpec) Import {
	imp := Import{Path: goast.ImportPath(spec)}
	if spec.Name != nil {
		imp.Alias = spec.Name.Name
	}
	return imp
}

func (imp Import) String() string {
	return strings.TrimSpace(imp.Alias + " " + strconv.Quote(imp.Path))
}

// MendImports returns a file's text with imports added and dropped. It reprints only the package
// clause and the imports, so that unformatted code stays as it is.
func MendImports(text string, add, drop []Import) (string, error) {
	if len(add)+len(drop) == 0 {
		return text, nil
	}
	start, end, err := importSpan(text)
	if err != nil {
		return "", err
	}
	head := Plain(text[start:end])
	for _, imp := range add {
		head, err = addImport(head, imp)
		if err != nil {
			return "", err
		}
	}
	for _, imp := range drop {
		head, err = dropImport(head, imp)
		if err != nil {
			return "", err
		}
	}
	lineEnds := Style{CRLF: StyleOf(text).CRLF}
	return text[:start] + string(lineEnds.Apply([]byte(strings.TrimRight(head, "\n")))) + text[end:], nil
}

// importSpan returns the offsets of the package clause's start and of the last import's end, with its comment.
func importSpan(text string) (start, end int, err error) {
	fset := token.NewFileSet()
	f, err := parser.ParseFile(fset, "", text, parser.ImportsOnly|parser.SkipObjectResolution)
	if err != nil {
		return 0, 0, fmt.Errorf("cannot read the imports: %w", err)
	}
	last := f.Name.End()
	if len(f.Decls) > 0 {
		last = f.Decls[len(f.Decls)-1].End()
	}
	start, end = fset.File(last).Offset(f.Package), fset.File(last).Offset(last)
	rest, _, _ := strings.Cut(text[end:], "\n")
	if strings.HasPrefix(strings.TrimSpace(rest), "//") {
		end += len(strings.TrimSuffix(rest, "\r"))
	}
	return start, end, nil
}

// addImport puts an import beside its nearest relative. The first one from outside the standard
// library starts a group below the others, and the first one from inside it a group above.
func addImport(head string, imp Import) (string, error) {
	standard := importpath.LooksStandard(imp.Path)
	isRelative := func(spec *ast.ImportSpec) bool { return importpath.LooksStandard(goast.ImportPath(spec)) == standard }
	startsGroup := false
	head, err := reprint(head, func(fset *token.FileSet, f *ast.File) {
		startsGroup = len(f.Imports) > 0 && !slices.ContainsFunc(f.Imports, isRelative)
		astutil.AddNamedImport(fset, f, imp.Alias, imp.Path)
	})
	if err != nil || !startsGroup {
		return head, err
	}
	line := "\t" + imp.String() + "\n"
	before, after, found := strings.Cut(head, line)
	opening := strings.LastIndex(before, "import (\n")
	closing := strings.Index("\n"+after, "\n)")
	if !found || opening < 0 || closing < 0 {
		return head, nil
	}
	if standard {
		opening += len("import (\n")
		return before[:opening] + line + "\n" + before[opening:] + after, nil
	}
	return before + after[:closing] + "\n" + line + after[closing:], nil
}

func dropImport(head string, imp Import) (string, error) {
	return reprint(head, func(fset *token.FileSet, f *ast.File) { astutil.DeleteNamedImport(fset, f, imp.Alias, imp.Path) })
}

func reprint(head string, change func(*token.FileSet, *ast.File)) (string, error) {
	fset := token.NewFileSet()
	f, err := parser.ParseFile(fset, "", head, parser.ParseComments|parser.SkipObjectResolution)
	if err != nil {
		return "", fmt.Errorf("cannot read the imports: %w", err)
	}
	change(fset, f)
	var out bytes.Buffer
	if err := format.Node(&out, fset, f); err != nil {
		return "", fmt.Errorf("cannot print the imports: %w", err)
	}
	return out.String(), nil
}
