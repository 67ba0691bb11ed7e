package typecheck

import (
	"go/ast"
	"testing"
)

func TestImportNamedAfterItsVersionIsNeeded(t *testing.T) {
	f := &File{isRead: true, text: `var option v2.Option = "wire.Test"`}
	spec := &ast.ImportSpec{Path: &ast.BasicLit{Value: `"example.com/wire/v2"`}}
	if !f.NeedsImport(spec, map[string]bool{"v2": true}) {
		t.Error("the import is dropped, although the code uses it as v2")
	}
}
