package overlay

import (
	"bytes"
	"go/ast"
	"strings"

	"github.com/autostub/autostub/internal/workspace/goast"
)

// receiverNames maps each name that the receiver of a method may have to the type that it stands
// for. After "type conn = *Client" it maps Client to "Client", and conn to "*Client".
type receiverNames map[string]string

// symbolOf names a method as the linker does, or returns "" if it belongs to none of the types.
func (names receiverNames) symbolOf(fn *ast.FuncDecl) string {
	target := names[goast.ReceiverType(fn)]
	if target == "" || receiverOf(fn) == nil {
		return ""
	}
	if strings.HasPrefix(target, "*") {
		return "(" + target + ")." + fn.Name.Name
	}
	return methodSymbol(target, fn)
}

// mayBeIn is a quick look for one of the names in a file.
func (names receiverNames) mayBeIn(content []byte) bool {
	for name := range names {
		if bytes.Contains(content, []byte(name)) {
			return true
		}
	}
	return false
}

// receiverNamesOf returns the name of a type, and its aliases in its own package.
func (r resolver) receiverNamesOf(t namedType) receiverNames {
	names := receiverNames{t.name(): t.name()}
	for queue := []string{t.name()}; len(queue) > 0; queue = queue[1:] {
		for _, alias := range r.aliasesOf(t.file, queue[0]) {
			if names[alias.Name.Name] != "" {
				continue
			}
			target := names[queue[0]]
			if isPointer(alias.Type) {
				target = "*" + target
			}
			names[alias.Name.Name] = target
			queue = append(queue, alias.Name.Name)
		}
	}
	return names
}

// aliasesOf returns the aliases of a name, or of a pointer to it, in the package of a file.
func (r resolver) aliasesOf(in *file, name string) (aliases []*ast.TypeSpec) {
	for _, file := range r.parseMatching(in.dir(), func(content []byte) bool { return mayAlias(content, name) }) {
		if file.Name.Name != in.Name.Name {
			continue
		}
		for _, spec := range file.typeSpecs() {
			qualifier, aliased := splitName(bare(spec.Type))
			if spec.Assign.IsValid() && qualifier == "" && aliased == name {
				aliases = append(aliases, spec)
			}
		}
	}
	return aliases
}

// mayAlias is a quick look for "= name" or "= *name" where no value follows.
func mayAlias(src []byte, name string) bool {
	for {
		before, after, found := bytes.Cut(src, []byte(name))
		if !found {
			return false
		}
		followsEquals := bytes.HasSuffix(bytes.TrimRight(before, " \t\r\n*("), []byte("="))
		endsType := len(after) == 0 || strings.IndexByte(" \t\r\n;)/", after[0]) >= 0
		if followsEquals && endsType {
			return true
		}
		src = after
	}
}
