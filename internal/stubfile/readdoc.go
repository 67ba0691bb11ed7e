package stubfile

import (
	"go/ast"
	"slices"
	"strings"
)

// isTypeDoc tells autostub's sentence above a type from one that a person wrote in its style: it
// stands with a marker, or is about a stub's name and its source.
func (r *reader) isTypeDoc(line string, in paragraph) bool {
	name, source, ok := typeDocNames(line)
	if !ok {
		return false
	}
	unqualified := source[strings.IndexByte(source, '.')+1:]
	if strings.TrimRight(name, "_") == strings.TrimRight(unqualified+r.file.Suffix, "_") {
		return true
	}
	// A rename by hand or by an IDE may have reached only one of the two names.
	code := strings.TrimSpace(r.tree.Between(in[len(in)-1].End(), r.tree.FileEnd))
	declared, isType := strings.CutPrefix(code, "type ")
	if !isType || !r.isStubName(name) {
		return false
	}
	hasMarker := slices.ContainsFunc(in, func(c *ast.Comment) bool { return MarkerID(strings.TrimSpace(c.Text)) != "" })
	return hasMarker || !strings.HasPrefix(declared, name)
}

func (r *reader) isStubName(name string) bool {
	return strings.HasSuffix(strings.TrimRight(name, "_"), r.file.Suffix)
}

// withoutTypeDoc returns the person's part of a type's doc, as it would be read if the type had a marker.
func (r *reader) withoutTypeDoc(doc paragraph) paragraph {
	own := slices.DeleteFunc(slices.Clone(doc), func(c *ast.Comment) bool {
		name, _, ok := typeDocNames(c.Text)
		return ok && r.isStubName(name)
	})
	return own.fromFirstWord()
}
