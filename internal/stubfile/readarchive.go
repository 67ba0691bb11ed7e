package stubfile

import (
	"strings"

	"github.com/autostub/autostub/archive"
	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/workspace/gofile"
)

// readArchive reads the archive entries among some comments, and returns the other comments.
func (r *reader) readArchive(comments paragraph) (others paragraph) {
	if r.entry != nil {
		return comments // an entry holds no entries
	}
	for len(comments) > 0 {
		if !strings.HasPrefix(comments[0].Text, entryPrefix) {
			others, comments = append(others, comments[0]), comments[1:]
			continue
		}
		n := 1
		for n < len(comments) && !strings.HasPrefix(comments[n].Text, entryPrefix) {
			n++
		}
		others = append(others, r.readEntryLines(comments[:n])...)
		comments = comments[n:]
	}
	return others
}

// readEntryLines reads the comments from one entry's first line up to the next one's, and returns
// those that are no part of it.
func (r *reader) readEntryLines(comments paragraph) (others paragraph) {
	lines := make([]string, len(comments))
	for i, c := range comments {
		lines[i] = c.Text
	}
	entries, rest := archive.Read(lines, r.tree.Line(comments[0].Pos()))
	for _, entry := range entries {
		r.file.Archive = append(r.file.Archive, entry)
		r.readEntryText(entry)
	}
	for _, c := range comments {
		if len(rest) > 0 && rest[0] == c.Text {
			others, rest = append(others, c), rest[1:]
		}
	}
	return others
}

// readEntryText reads an entry's text as the stub or the method that it was. One that is anything
// else, after a person's changes, just stays in the archive.
func (r *reader) readEntryText(entry *model.Entry) {
	if entry.Reason == model.Replaced && entry.Became == "" {
		return
	}
	var text strings.Builder
	text.WriteString("package archived\n")
	for _, spec := range entry.Imports {
		text.WriteString("import " + spec + "\n")
	}
	tree, problem := gofile.Parse("", text.String()+"\n"+entry.Text+"\n")
	if problem != nil {
		return
	}
	content := &model.StubFile{Format: r.file.Format, Suffix: r.file.Suffix}
	inner := &reader{input: r.input, file: content, tree: tree, entry: entry}
	inner.readPreamble()
	inner.readDeclarations()
	entry.Resolved = content.Imports

	isOnePiece := len(content.Stubs)+len(content.Chunks) == 1 && len(inner.hooks) == 0
	switch {
	case !isOnePiece:
	case entry.Reason == model.Gone && len(content.Stubs) == 1:
		entry.Stub = content.Stubs[0]
		entry.Stub.File, entry.Stub.Entry, entry.Stub.Line = r.file, entry, entry.Line
	case entry.Reason == model.Replaced && len(content.Stubs) == 1 && content.Stubs[0].Body != nil:
		entry.Earlier = content.Stubs[0]
		entry.Earlier.File, entry.Earlier.Entry, entry.Earlier.Line = r.file, entry, entry.Line
	case entry.Reason == model.WithType && len(content.Chunks) == 1:
		entry.Chunk = content.Chunks[0]
		entry.Chunk.File, entry.Chunk.Line, entry.Chunk.AsStub = r.file, entry.Line, nil
	}
}
