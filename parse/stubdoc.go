package parse

import (
	"go/ast"
	"go/token"
	"slices"
	"strings"

	"github.com/autostub/autostub/internal/model"
)

// isTypeDoc tells autostub's line from one that a person wrote in its style: it stands with a
// marker, or is about a stub's name and its source.
func (s *stubReader) isTypeDoc(line string, in paragraph) bool {
	name, source, ok := typeDocNames(line)
	if !ok {
		return false
	}
	if strings.TrimRight(name, "_") == strings.TrimRight(source[strings.IndexByte(source, '.')+1:]+s.file.Suffix, "_") {
		return true
	}
	// A rename by hand or by an IDE may have reached only one of the two names.
	marked := slices.ContainsFunc(in, func(c *ast.Comment) bool { return markerID(strings.TrimSpace(c.Text)) != "" })
	below, isType := strings.CutPrefix(strings.TrimSpace(s.tree.text[s.tree.offset(in[len(in)-1].End()):]), "type ")
	return isType && s.isStubName(name) && (marked || !strings.HasPrefix(below, name))
}

func typeDocNames(line string) (name, source string, ok bool) {
	name, rest, ok := strings.Cut(strings.TrimSpace(strings.TrimPrefix(line, "//")), model.DocInfix)
	source, closed := strings.CutSuffix(rest, "].")
	return name, source, ok && closed && token.IsIdentifier(name) && !strings.Contains(source, " ")
}

func (s *stubReader) isStubName(name string) bool {
	return strings.HasSuffix(strings.TrimRight(name, "_"), s.file.Suffix)
}

// docAsStub gives the person's part of a type's doc as it would be read if the type had a marker.
func (s *stubReader) docAsStub(doc paragraph) string {
	return slices.DeleteFunc(slices.Clone(doc), func(c *ast.Comment) bool {
		name, _, ok := typeDocNames(c.Text)
		return ok && s.isStubName(name)
	}).fromFirstWord().text()
}
