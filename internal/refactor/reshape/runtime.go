package reshape

import (
	"go/ast"
	"go/types"
	"regexp"
	"slices"
	"strings"

	"github.com/autostub/autostub/internal/refactor/rewrite"
	"github.com/autostub/autostub/internal/signature"
	"github.com/autostub/autostub/internal/stubfile"
)

// The runtime is copied into each module, under any path, so it is known by what it declares.

// hookTypeName matches the runtime's types of hooks.
var hookTypeName = regexp.MustCompile(`^Hook(\d+V?x\d+)?$`)

func isHookTypeName(name string) bool {
	return strings.HasPrefix(name, "Hook") && hookTypeName.MatchString(name)
}

// isHookType reports whether a type is one of the runtime's hooks.
func isHookType(t types.Type) bool {
	named, ok := types.Unalias(t).(*types.Named)
	return ok && isHookTypeName(named.Obj().Name()) && isInRuntime(named.Obj())
}

func isInRuntime(obj types.Object) bool {
	return obj.Pkg() != nil && obj.Pkg().Scope().Lookup("Hook0x0") != nil
}

// isFromRuntime reports whether an object, which may be nil, is the runtime's and has one of the names.
func isFromRuntime(obj types.Object, names ...string) bool {
	return obj != nil && slices.Contains(names, obj.Name()) && isInRuntime(obj)
}

// signature returns that of the hook's method, which is what its Do takes, or nil.
func (h hook) signature() *types.Signature {
	do, _, _ := types.LookupFieldOrMethod(h.typ, false, nil, "Do")
	if do == nil || signatureOf(do.Type()) == nil {
		return nil
	}
	return signatureOf(signatureOf(do.Type()).Params().At(0).Type())
}

// matchersPath returns the import path of package is, which lies below the runtime.
func (h hook) matchersPath() string {
	named, _ := types.Unalias(h.typ).(*types.Named)
	return named.Obj().Pkg().Path() + "/is"
}

// isAtCall reports whether a call is one of stub.AtCall, which returns the hook that it is given.
func isAtCall(f *rewrite.File, call *ast.CallExpr) bool {
	return len(call.Args) > 0 && isFromRuntime(rewrite.Callee(f.Pkg, call), "AtCall")
}

func isWide(sig signature.Signature) bool { return stubfile.IsWide(len(sig.Params), len(sig.Results)) }
