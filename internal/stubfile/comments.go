package stubfile

import (
	"regexp"
	"strings"

	"github.com/autostub/autostub/internal/model"
)

// IDComment returns the comment that ends the line which an edit replaces.
//
// It makes that line unique in its file. Git merges by lines, so without it an edit of
//
//	s.Stub.Zero("Close")
//
// could merge cleanly into the Close of another type, which another branch has added.
func IDComment(id string) string { return "// " + id }

var idCommentPattern = regexp.MustCompile(`^// [0-9a-f]{8}(\.[\pL\pN_]+)?$`)

// LooksLikeIDComment reports whether a comment holds an id of the form that autostub makes.
func LooksLikeIDComment(comment string) bool { return idCommentPattern.MatchString(comment) }

// HookDoc returns the doc comment of a hook. It names the parameters, because an editor shows
// only their types for the hook's fields, as in With(string, string).
func HookDoc(hook, stub string, params []string, variadic bool) string {
	list := strings.Join(params, ", ")
	if variadic {
		list += "..."
	}
	return "// " + hook + model.HookDocInfix + stub + "(" + list + ")."
}

var hookDocPattern = regexp.MustCompile(`^// [Oo]n[\pL\pN_]+` + model.HookDocInfix + `[\pL\pN_]+\([\pL\pN_, ]*(\.\.\.)?\)\.$`)

// IsHookDoc reports whether a comment is one that [HookDoc] wrote, for any hook.
func IsHookDoc(comment string) bool {
	return strings.Contains(comment, model.HookDocInfix) && hookDocPattern.MatchString(comment)
}
