package typecheck

import (
	"strings"

	"github.com/autostub/autostub/internal/workspace/outline"
)

// largeFile is the size from which a generated file is only outlined. Its syntax and types would
// take some forty times its size in memory.
const largeFile = 1 << 20

// largeValue is the size from which the elements of a variable's value are left out.
const largeValue = 16 << 10

func (f *File) isOutlined() bool {
	return len(f.Text()) >= largeFile && f.Head().Generated && f.IsSource()
}

func (p *Program) collectWords() map[string]bool {
	words := map[string]bool{}
	for _, f := range p.Files {
		if f.isOutlined() {
			continue
		}
		for word := range Words(f.Text()) {
			words[word] = true
		}
	}
	return words
}

// withoutBodies returns a file without its func bodies, which then parses several times as fast.
func withoutBodies(text string) string {
	var out strings.Builder
	for _, decl := range outline.Of(text) {
		out.WriteString(decl.Text[decl.Start:])
		out.WriteByte('\n')
	}
	return out.String()
}

// usedDeclarations returns a file with only the declarations that words name, and those that they
// mention in turn. A method goes with its type.
func usedDeclarations(text string, words map[string]bool) string {
	var out strings.Builder
	byName := map[string][]string{}
	var queue []string
	for _, decl := range outline.Of(text) {
		code := withoutElements(decl.Text[decl.Start:])
		if decl.Keyword == "package" || decl.Keyword == "import" {
			out.WriteString(code + "\n")
			continue
		}
		names := decl.Names
		if decl.Receiver != "" {
			names = []string{decl.Receiver}
		}
		for _, name := range names {
			if words[name] && byName[name] == nil {
				queue = append(queue, name)
			}
			byName[name] = append(byName[name], code)
		}
	}

	written := map[string]bool{} // a group is listed under each of its names
	for ; len(queue) > 0; queue = queue[1:] {
		codes := byName[queue[0]]
		delete(byName, queue[0])
		for _, code := range codes {
			if written[code] {
				continue
			}
			written[code] = true
			out.WriteString(code + "\n")
			for word := range Words(code) {
				if byName[word] != nil {
					queue = append(queue, word)
				}
			}
		}
	}
	return out.String()
}

// withoutElements turns a large `var table = []T{…}` into `var table = []T{}`, which has its type.
func withoutElements(code string) string {
	if len(code) < largeValue || !strings.HasPrefix(code, "var ") {
		return code
	}
	firstLine, _, _ := strings.Cut(code, "\n")
	isLiteral := strings.HasSuffix(strings.TrimSpace(firstLine), "{") && strings.HasSuffix(strings.TrimSpace(code), "\n}")
	if !isLiteral || strings.Count(firstLine, "{") != strings.Count(firstLine, "}")+1 {
		return code
	}
	return firstLine + "}"
}
