package refactor

import (
	"bytes"
	"go/ast"
	"go/token"
	"slices"

	"github.com/autostub/autostub/internal/workspace/goast"
	"github.com/autostub/autostub/internal/workspace/importpath"
)

// prune gives the part of a file that the type checker needs: no body without a site, and no
// import that only those bodies use. That spares most of the packages behind a test.
func (s *search) prune(f *file) *ast.File {
	if f.pruned != nil {
		return f.pruned
	}
	pruned := *s.parse(f)
	pruned.Decls, pruned.Imports = nil, nil
	hasSite := map[ast.Decl]bool{}
	for _, at := range f.sites {
		hasSite[at.top] = true
	}
	// To tell whether a move leaves an import unused takes the whole file.
	whole := s.moves && len(f.sites) > 0
	qualifiers := map[string]bool{}
	for _, decl := range slices.Concat(f.syntax.Decls, f.twins) {
		if gen, ok := decl.(*ast.GenDecl); ok && gen.Tok == token.IMPORT {
			continue
		}
		keepBodies := whole || hasSite[decl]
		if fn, ok := decl.(*ast.FuncDecl); ok && !keepBodies {
			decl = &ast.FuncDecl{Recv: fn.Recv, Name: fn.Name, Type: fn.Type}
		}
		pruned.Decls = append(pruned.Decls, decl)
		addQualifiers(qualifiers, decl, keepBodies)
	}
	var imports []ast.Decl
	for _, spec := range f.syntax.Imports {
		if whole || isNeeded(spec, qualifiers, f.text()) {
			imports = append(imports, &ast.GenDecl{Tok: token.IMPORT, Specs: []ast.Spec{spec}})
			pruned.Imports = append(pruned.Imports, spec)
		}
	}
	pruned.Decls = append(imports, pruned.Decls...)
	f.pruned = &pruned
	return f.pruned
}

// addQualifiers adds the names that stand before a dot.
func addQualifiers(names map[string]bool, root ast.Node, inBodies bool) {
	ast.Inspect(root, func(n ast.Node) bool {
		switch n := n.(type) {
		case *ast.BlockStmt:
			return inBodies
		case *ast.SelectorExpr:
			if x, ok := n.X.(*ast.Ident); ok {
				names[x.Name] = true
			}
		}
		return true
	})
}

func isNeeded(spec *ast.ImportSpec, qualifiers map[string]bool, src []byte) bool {
	if spec.Name != nil {
		return spec.Name.Name == "." || qualifiers[spec.Name.Name]
	}
	// A likely name that the file never uses is not the package's name.
	name := importpath.AssumedName(goast.ImportPath(spec))
	return qualifiers[name] || !containsWord(src, name)
}

// withoutBodies cuts the bodies out of formatted code, which then parses several times as fast.
// A raw string can mislead it; the caller notices that by a syntax error.
func withoutBodies(src []byte) []byte {
	out := make([]byte, 0, len(src)/2)
	inBody := false
	for line := range bytes.Lines(src) {
		switch {
		case inBody:
			inBody = string(line) != "}\n"
		case bytes.HasPrefix(line, []byte("func ")) && bytes.HasSuffix(line, []byte(" {\n")):
			out, inBody = append(append(out, line[:len(line)-2]...), '\n'), true
		default:
			out = append(out, line...)
		}
	}
	if inBody {
		return src
	}
	return out
}
