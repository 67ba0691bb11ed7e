package carry

import (
	"slices"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/workspace"
	"github.com/autostub/autostub/internal/workspace/gofile"
)

// checkReach keeps a move from breaking the build. A body in store_stub_test.go may use a helper of
// store_test.go; in store_stub.go it would still pass "go test", but no longer "go build".
func (c *carrier) checkReach(ref model.Ref) {
	from := c.from.File
	leavesOwnTests := c.from.Package.Dir == c.to.Package.Dir && workspace.IsTestName(from.Path)
	isPackageLevel := ref.Kind == model.Free || ref.Kind == model.Selected && c.importOf(ref) == nil
	if c.result.Stranded != nil || !leavesOwnTests || !isPackageLevel {
		return
	}
	followsOtherwise := slices.Contains(c.inScope, ref.Name) || c.renamed(ref.Name) != ""
	if followsOtherwise || !c.to.OnlyInTests(ref.Name) {
		return
	}
	at := model.Place{Path: from.Path}
	if ref.Offset >= 0 {
		at = gofile.PlaceOf(from.Path, from.Text, ref.Offset)
	}
	c.result.Stranded = model.NewNote(model.Error, "edit-cannot-move", at,
		"the package is left as it is: your code would move out of the tests, and uses %s, which only they declare; move that into this file", ref.Name)
}
