package stubfile

import (
	"go/scanner"
	"go/token"
	"strings"
)

// withoutLeftIDs returns a stub without the id comments that an edit has left in the person's code.
// The reader takes out those that repeat the stub's marker. But if that marker was deleted or
// damaged, only the writer knows the id, and the next sync would have work to do.
func (s *Stub) withoutLeftIDs() *Stub {
	clean := *s
	clean.Body = cutIDComments(s.Body, s.ID)
	clean.Trailing = cutIDComments(s.Trailing, s.ID)
	clean.OwnFields = nil
	for _, field := range s.OwnFields {
		if field = cutIDComments(field, s.ID); field != "" {
			clean.OwnFields = append(clean.OwnFields, field)
		}
	}
	return &clean
}

// cutIDComments cuts an id's comments out of code, also from the end of a person's comment.
func cutIDComments(code, id string) string {
	comment := idComment(id)
	if !strings.Contains(code, comment) {
		return code
	}
	file := token.NewFileSet().AddFile("", -1, len(code))
	var tokens scanner.Scanner
	tokens.Init(file, []byte(code), nil, scanner.ScanComments)
	var kept strings.Builder
	done := 0
	for pos, kind, text := tokens.Scan(); kind != token.EOF; pos, kind, text = tokens.Scan() {
		endsInID := kind == token.COMMENT && strings.HasSuffix(" "+text, " "+comment)
		if !endsInID {
			continue
		}
		end := file.Offset(pos) + len(text)
		before := strings.TrimRight(code[done:end-len(comment)], " \t")
		kept.WriteString(strings.TrimSuffix(before, "\n")) // a line that had only the comment goes too
		done = end
	}
	return kept.String() + code[done:]
}
