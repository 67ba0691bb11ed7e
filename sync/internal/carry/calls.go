package carry

import (
	"go/ast"
	"slices"

	"github.com/autostub/autostub/internal/signature"
	"github.com/autostub/autostub/internal/workspace/goast"
)

// A body often hands its values on to something that changes along with the stub:
//
//	return s.real.Get(id)
//
// Converting id or the result would break such a call, so these are left as they are.

// takesNow reports whether a call's argument is to have a type after the run.
func (b *bodyCarrier) takesNow(call *ast.CallExpr, position int, typ signature.Type) bool {
	return slices.ContainsFunc(b.changedCallees(call), func(callee signature.Signature) bool {
		return len(callee.Params) == len(call.Args) && callee.Params[position].Type.Equal(typ)
	})
}

// returnsNow reports whether a call is to return a type after the run.
func (b *bodyCarrier) returnsNow(call *ast.CallExpr, typ signature.Type) bool {
	return slices.ContainsFunc(b.changedCallees(call), func(callee signature.Signature) bool {
		return len(callee.Results) == 1 && callee.Results[0].Type.Equal(typ)
	})
}

// changedCallees returns the new signatures of the package's changed funcs and methods that have a
// call's name, be it the stub's or the source's. Syntax does not show which of them is called.
func (b *bodyCarrier) changedCallees(call *ast.CallExpr) []signature.Signature {
	callee, _ := goast.Instance(call.Fun)
	name := goast.EmbeddedName(callee)
	if known, seen := b.callees[name]; seen {
		return known
	}
	var callees []signature.Signature
	if name == b.old.Name || name == b.now.SourceName {
		callees = append(callees, b.diff.New)
	}
	for _, change := range b.to.Renames.Stubs {
		hasName := change.Old.Name == name || change.New.SourceName == name
		if hasName && change.New.Signature != nil && change.reshapes() {
			callees = append(callees, change.diff(change.Old).New)
		}
	}
	b.callees[name] = callees
	return callees
}
