package stubfile

import (
	"go/token"
	"regexp"
	"strings"
	"sync"
)

// idComment returns the comment that ends the line which an edit replaces.
//
// It makes that line unique in its file. Git merges by lines, so without it an edit of
//
//	s.Stub.Zero("Close")
//
// could merge cleanly into the Close of another type, which another branch has added.
func idComment(id string) string { return "// " + id }

// Patterns with classes such as \pL are compiled when they are needed: each would add to every start.
var idCommentPattern = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^// [0-9a-f]{8}(\.[\pL\pN_]+)?$`)
})

// looksLikeIDComment reports whether a comment holds an id of the form that autostub makes.
func looksLikeIDComment(comment string) bool { return idCommentPattern().MatchString(comment) }

// hookDoc returns the doc comment of a hook. It names the parameters, because an editor shows
// only their types for the hook's fields, as in With(string, string). It also has the source's
// names of the results, which a stub calls r0 and r1: the next sync pairs the results by them.
//
//	// OnRead programs and checks Read(p) (n, err).
func hookDoc(hook, stub string, params []string, variadic bool, results []string) string {
	list := strings.Join(params, ", ")
	if variadic {
		list += "..."
	}
	if len(results) > 0 {
		list += ") (" + strings.Join(results, ", ")
	}
	return "// " + hook + hookDocInfix + stub + "(" + list + ")."
}

var hookDocPattern = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^// [Oo]n[\pL\pN_]+` + hookDocInfix + `[\pL\pN_]+\([\pL\pN_, ]*(\.\.\.)?\)( \([\pL\pN_, ]+\))?\.$`)
})

// ReadHookDoc returns the name of the stub that a hook's doc comment speaks of, and the source's names
// of its results if it has any. The text starts with the comment. For any other, it returns "".
func ReadHookDoc(text string) (stub string, results []string) {
	line, _, _ := strings.Cut(text, "\n")
	line = strings.TrimSpace(line)
	_, rest, isHooks := strings.Cut(line, hookDocInfix)
	if !isHooks {
		return "", nil
	}
	stub, rest, _ = strings.Cut(rest, "(")
	_, list, hasResults := strings.Cut(rest, ") (")
	if !hasResults {
		return stub, nil
	}
	return stub, strings.Split(strings.TrimSuffix(list, ")."), ", ")
}

// isHookDoc reports whether a comment is one that [hookDoc] wrote, for any hook.
func isHookDoc(comment string) bool {
	return strings.Contains(comment, hookDocInfix) && hookDocPattern().MatchString(comment)
}

// typeDoc returns the first line of a stub type's doc comment.
func typeDoc(stub, source string) string { return "// " + stub + typeDocInfix + source + "]." }

// typeDocNames undoes [typeDoc].
func typeDocNames(comment string) (stub, source string, ok bool) {
	stub, rest, hasInfix := strings.Cut(strings.TrimSpace(strings.TrimPrefix(comment, "//")), typeDocInfix)
	source, isClosed := strings.CutSuffix(rest, "].")
	if !hasInfix || !isClosed {
		return "", "", false
	}
	return stub, source, token.IsIdentifier(stub) && !strings.Contains(source, " ")
}

// isZeroComment reports whether a comment is that of a pristine body without a Zero line.
func isZeroComment(comment, id string) bool {
	rest, ok := strings.CutPrefix(strings.TrimSpace(comment), zeroComment)
	name, after, hasMore := strings.Cut(rest, " ")
	if hasMore && after != idComment(id) && !looksLikeIDComment(after) {
		return false
	}
	return ok && token.IsIdentifier(strings.Replace(name, ".", "", 1))
}
