package typecheck

import (
	"go/ast"
	"go/token"
	"path"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/autostub/autostub/internal/workspace/goast"
	"github.com/autostub/autostub/internal/workspace/importpath"
)

// prune returns the part of a file that the type checker needs: no body that is out of focus, and
// no import that only those bodies use. That spares most of the packages behind a test.
func (f *File) prune() *ast.File {
	if f.pruned != nil {
		return f.pruned
	}
	var decls []ast.Decl
	qualifiers := map[string]bool{}
	for _, decl := range slices.Concat(f.Syntax().Decls, f.extra) {
		if gen, ok := decl.(*ast.GenDecl); ok && gen.Tok == token.IMPORT {
			continue
		}
		inFocus := f.InFocus(decl)
		if fn, ok := decl.(*ast.FuncDecl); ok && !inFocus {
			decl = &ast.FuncDecl{Recv: fn.Recv, Name: fn.Name, Type: fn.Type}
		}
		decls = append(decls, decl)
		AddQualifiers(qualifiers, decl, inFocus)
	}

	pruned := *f.Syntax()
	pruned.Decls, pruned.Imports = nil, nil
	for _, spec := range f.Syntax().Imports {
		if f.focusAll || f.NeedsImport(spec, qualifiers) {
			pruned.Decls = append(pruned.Decls, &ast.GenDecl{Tok: token.IMPORT, Specs: []ast.Spec{spec}})
			pruned.Imports = append(pruned.Imports, spec)
		}
	}
	pruned.Decls = append(pruned.Decls, decls...)
	f.pruned = &pruned
	return f.pruned
}

// AddQualifiers adds the names that stand before a dot.
func AddQualifiers(names map[string]bool, root ast.Node, inBodies bool) {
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

// NeedsImport reports whether code with these qualifiers may use an import of the file.
func (f *File) NeedsImport(spec *ast.ImportSpec, qualifiers map[string]bool) bool {
	if spec.Name != nil {
		return spec.Name.Name == "." || qualifiers[spec.Name.Name]
	}
	// A likely name that the file never uses is not the package's name.
	name := importpath.AssumedName(goast.ImportPath(spec))
	// A package in a folder v2 may be called that, while a string has the likely name and a dot.
	return qualifiers[name] || qualifiers[path.Base(goast.ImportPath(spec))] || !hasQualifier(f.Text(), name)
}

// hasQualifier reports whether a text has a name before a dot and a capital, as in "model.Span". The
// word alone says nothing, since the import path has it too: "example.com/model/v1" is package model.
func hasQualifier(text, name string) bool {
	for {
		before, after, found := strings.Cut(text, name+".")
		if !found {
			return false
		}
		last, _ := utf8.DecodeLastRuneInString(before)
		next, _ := utf8.DecodeRuneInString(after)
		if unicode.IsUpper(next) && !unicode.IsLetter(last) && !unicode.IsDigit(last) {
			return true
		}
		text = after
	}
}
