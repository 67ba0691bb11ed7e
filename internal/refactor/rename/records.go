package rename

import (
	"go/ast"
	"go/token"
	"slices"
	"strconv"
	"strings"

	"github.com/autostub/autostub/internal/refactor/typecheck"
	"github.com/autostub/autostub/internal/workspace/goast"
)

// listRecords warns of the old names of methods in the strings of code that reads stub.Calls. A loop
// that looks for call.Method == "Get" would find nothing, and might pass for that reason.
func (s *search) listRecords(f *typecheck.File) {
	const call = ".Calls("
	mayReadRecords := f.IsEditable() && strings.Contains(f.Text(), call)
	if !mayReadRecords || !s.sees(f.Folder) || f.IsBroken() {
		return
	}
	for _, decl := range f.Syntax().Decls {
		if !s.readsRecords(f, decl) {
			continue
		}
		for n := range ast.Preorder(decl) {
			literal, ok := n.(*ast.BasicLit)
			if !ok || literal.Kind != token.STRING {
				continue
			}
			name, _ := strconv.Unquote(literal.Value)
			if i := slices.IndexFunc(s.words[name], (*target).isStubMethod); i >= 0 {
				s.warnUnsure(literal.Pos(), s.words[name][i], "it is a string beside stub.Calls")
			}
		}
	}
}

func (t *target) isStubMethod() bool { return t.Owner != "" && t.role == stubDecl }

// readsRecords reports whether a declaration names the Calls of the runtime.
func (s *search) readsRecords(f *typecheck.File, decl ast.Decl) bool {
	setting := s.cfg.SettingsFor(f.Folder.Dir).Runtime
	if setting == "" || f.Folder.Module == nil {
		return false
	}
	runtime, _ := s.Workspace.Runtime(f.Folder.Module, setting)
	qualifiers := map[string]bool{}
	for n := range ast.Preorder(decl) {
		if selector, ok := n.(*ast.SelectorExpr); ok && selector.Sel.Name == "Calls" {
			qualifiers[goast.IdentName(selector.X)] = true
		}
	}
	return slices.ContainsFunc(f.Syntax().Imports, func(spec *ast.ImportSpec) bool {
		return goast.ImportPath(spec) == runtime && f.NeedsImport(spec, qualifiers)
	})
}
