package parse

import (
	"go/ast"
	"go/build/constraint"
	"go/token"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/autostub/autostub/archive"
	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/stubfile"
)

// stubReader sorts the text of a stub file into what is autostub's and what is the person's.
// It goes by marker and shape, so every byte that it does not know is the person's.
type stubReader struct {
	folder *folder
	file   *model.StubFile
	tree   *syntaxTree
	onDisk func(int) int // nil if the text is not the file's own
	header string        // the text of the header setting
	entry  *model.Entry  // if the text is an archive entry's

	comments []*ast.Comment // those not yet passed
	section  string         // the last banner
	last     *model.Stub    // the last stub of the section
	hooks    []hook
	types    map[string]ast.Expr // those that the file declares, once they are needed
}

// paragraph is a run of comments without a blank line.
type paragraph []*ast.Comment

func (s *stubReader) read() {
	for _, group := range s.tree.Comments {
		s.comments = append(s.comments, group.List...)
	}
	s.readPreamble()
	for _, d := range s.tree.Decls {
		doc, id := s.gap(d.Pos())
		inside := s.take(d.End())
		trailing := s.takeTrailing(d.End())
		if group, ok := d.(*ast.GenDecl); ok && group.Tok == token.IMPORT {
			s.imports(group, doc, append(inside, trailing...))
		} else {
			s.declaration(piece{decl: d, doc: doc, id: id, inside: inside, trailing: trailing})
		}
	}
	s.gap(s.tree.FileEnd + 1)
	s.linkHooks()
}

// take passes the comments that start before pos.
func (s *stubReader) take(pos token.Pos) (taken []*ast.Comment) {
	n := 0
	for n < len(s.comments) && s.comments[n].Pos() < pos {
		n++
	}
	taken, s.comments = s.comments[:n:n], s.comments[n:]
	return taken
}

// takeTrailing passes the comments that follow pos on its line.
func (s *stubReader) takeTrailing(pos token.Pos) []*ast.Comment {
	for _, c := range s.comments {
		if strings.Trim(s.tree.text[s.tree.offset(pos):s.tree.offset(c.Pos())], " \t;") != "" {
			break
		}
		pos = c.End()
	}
	return s.take(pos)
}

// paragraphs splits comments at blank lines, and says if the last one touches what is at next.
func (s *stubReader) paragraphs(comments []*ast.Comment, next token.Pos) (all []paragraph, attached bool) {
	for i, c := range comments {
		if i == 0 || s.blankLineBetween(comments[i-1].End(), c.Pos()) {
			all = append(all, nil)
		}
		all[len(all)-1] = append(all[len(all)-1], c)
	}
	return all, len(all) > 0 && next <= s.tree.FileEnd && !s.blankLineBetween(comments[len(comments)-1].End(), next)
}

func (s *stubReader) blankLineBetween(from, to token.Pos) bool {
	return strings.Count(s.tree.text[s.tree.offset(from):s.tree.offset(to)], "\n") > 1
}

func (p paragraph) text() string {
	lines := make([]string, len(p))
	for i, c := range p {
		lines[i] = c.Text
	}
	return strings.Join(lines, "\n")
}

// skipHeader passes the text of the header setting, which is no work of the person's. It comes
// first, unless gofmt has put the build line above a /* */ comment.
func (s *stubReader) skipHeader() {
	if s.header == "" {
		return
	}
	first := slices.IndexFunc(s.comments, func(c *ast.Comment) bool { return !constraint.IsGoBuild(c.Text) })
	if first < 0 || !strings.HasPrefix(s.tree.text[s.tree.offset(s.comments[first].Pos()):], s.header+"\n") {
		return
	}
	s.file.HasHeader = true
	header := span{s.comments[first].Pos(), s.comments[first].Pos() + token.Pos(len(s.header))}
	s.comments = slices.DeleteFunc(s.comments, header.holds)
}

func (s *stubReader) readPreamble() {
	s.skipHeader()
	all, attached := s.paragraphs(s.take(s.tree.Package), s.tree.Package)
	var slot, ownSlot model.Slot
	for i, p := range all {
		var own paragraph
		for _, c := range p {
			switch line := strings.TrimSpace(c.Text); {
			case !s.readHeadLine(line):
				own, ownSlot = append(own, c), slot
			case constraint.IsGoBuild(line):
				slot = max(slot, model.AboveHeader)
			case strings.HasPrefix(line, model.HeaderPrefix):
				slot = model.BelowHeader
			}
		}
		if text := own.trimmed().text(); attached && i == len(all)-1 {
			s.file.PackageDoc = text
		} else if text != "" {
			s.file.Preamble = append(s.file.Preamble, model.Remark{Text: text, Slot: ownSlot})
		}
	}
}

// trimmed drops the empty comment lines that gofmt puts above directives.
func (p paragraph) trimmed() paragraph {
	for len(p) > 0 && isEmptyComment(p[len(p)-1]) {
		p = p[:len(p)-1]
	}
	return p
}

// fromFirstWord drops the empty comment lines that are left when autostub's sentence is taken out.
func (p paragraph) fromFirstWord() paragraph {
	for len(p) > 0 && isEmptyComment(p[0]) {
		p = p[1:]
	}
	return p
}

// isEmptyComment allows blanks, which formatting would drop.
func isEmptyComment(c *ast.Comment) bool { return strings.TrimSpace(c.Text) == "//" }

// readHeadLine reports whether a comment above the package clause is autostub's.
func (s *stubReader) readHeadLine(line string) bool {
	switch {
	case constraint.IsGoBuild(line):
		s.file.Constraint = strings.TrimSpace(strings.TrimPrefix(line, "//go:build"))
	case strings.HasPrefix(line, model.WithPrefix):
		for word := range strings.FieldsSeq(line[len(model.WithPrefix):]) {
			switch key, value, _ := strings.Cut(word, "="); key {
			case "dir":
				s.file.Dir, _ = url.PathUnescape(value)
			case "suffix":
				s.file.Suffix = value
			case "tag":
				s.file.Tag = value
			case "build":
				s.file.ConstraintSum = value
			}
		}
	case strings.HasPrefix(line, model.LintPrefix) && strings.HasSuffix(line, model.LintReason):
		s.file.QuietLint = true
	default:
		_, isIntro := introSource(line)
		return isIntro || line == model.ReviveLine || strings.HasPrefix(line, model.HeaderPrefix) || constraint.IsPlusBuild(line)
	}
	return true
}

// gap reads the comments up to a declaration, and gives the person's doc comment and the marker.
func (s *stubReader) gap(next token.Pos) (doc paragraph, id string) {
	all, attached := s.paragraphs(s.withoutArchive(s.take(next)), next)
	for i, p := range all {
		doc, id = nil, ""
		for _, c := range p {
			switch line := strings.TrimSpace(c.Text); {
			case isBanner(line):
				s.floating(doc)
				doc, id, s.section = nil, "", line
				if line != model.HooksBanner {
					s.last = nil
				}
			case markerID(line) != "":
				doc, id = doc.trimmed(), markerID(line)
			case line == model.ExtraHelp, line == model.ArchiveHelp, stubfile.IsHookDoc(line):
			case !s.isTypeDoc(line, p):
				doc = append(doc, c)
			}
		}
		if !attached || i < len(all)-1 {
			s.floating(doc)
			doc, id = nil, ""
		}
	}
	return doc.fromFirstWord(), id
}

func isBanner(line string) bool {
	switch line {
	case model.ImportsBanner, model.ExtraBanner, model.StubsBanner, model.HooksBanner, model.ArchiveBanner:
		return true
	}
	return false
}

func (s *stubReader) floating(p paragraph) {
	if len(p.trimmed()) > 0 {
		s.addChunk(&model.Chunk{Line: s.tree.line(p[0].Pos()), Code: &model.Code{Text: p.text()}})
	}
}

func (s *stubReader) addChunk(chunk *model.Chunk) {
	chunk.File, chunk.After = s.file, s.last
	s.file.Chunks = append(s.file.Chunks, chunk)
}

// withoutArchive reads the archive entries among some comments, and gives the other comments.
func (s *stubReader) withoutArchive(comments []*ast.Comment) (others []*ast.Comment) {
	const opening = "//autostub:archived "
	for len(comments) > 0 && s.entry == nil {
		if !strings.HasPrefix(comments[0].Text, opening) {
			others, comments = append(others, comments[0]), comments[1:]
			continue
		}
		lines := []string{comments[0].Text}
		for _, c := range comments[1:] {
			if strings.HasPrefix(c.Text, opening) {
				break
			}
			lines = append(lines, c.Text)
		}
		entries, rest := archive.Read(lines, s.tree.line(comments[0].Pos()))
		for _, entry := range entries {
			s.readEntry(entry)
		}
		for _, c := range comments[:len(lines)] {
			if len(rest) > 0 && rest[0] == c.Text {
				others, rest = append(others, c), rest[1:]
			}
		}
		comments = comments[len(lines):]
	}
	return append(others, comments...)
}

// readEntry reads an entry's text as the stub or the method that it was. One that is anything
// else, after a person's changes, just stays in the archive.
func (s *stubReader) readEntry(entry *model.Entry) {
	s.file.Archive = append(s.file.Archive, entry)
	var text strings.Builder
	text.WriteString("package archived\n")
	for _, spec := range entry.Imports {
		text.WriteString("import " + spec + "\n")
	}
	tree, problem := parseGo("", text.String()+"\n"+entry.Text+"\n")
	if problem != nil || entry.Reason == model.Replaced {
		return
	}
	inner := &stubReader{folder: s.folder, file: &model.StubFile{Format: s.file.Format, Suffix: s.file.Suffix}, tree: tree, entry: entry}
	inner.read()
	entry.Resolved = inner.file.Imports
	switch stubs, chunks := inner.file.Stubs, inner.file.Chunks; {
	case len(stubs)+len(chunks) != 1 || len(inner.hooks) > 0:
	case entry.Reason == model.Gone && len(stubs) == 1:
		entry.Stub = stubs[0]
		entry.Stub.File, entry.Stub.Entry, entry.Stub.Line = s.file, entry, entry.Line
	case entry.Reason == model.WithType && len(chunks) == 1:
		entry.Chunk = chunks[0]
		entry.Chunk.File, entry.Chunk.Line, entry.Chunk.AsStub = s.file, entry.Line, nil
	}
}

func (s *stubReader) imports(group *ast.GenDecl, doc paragraph, comments []*ast.Comment) {
	if group.Lparen.IsValid() {
		s.floating(doc)
		doc = nil
	}
	for i, line := range importLines(specsOf(group)) {
		spec := group.Specs[i]
		imp := assumedImport(line)
		for ; len(comments) > 0 && comments[0].Pos() < spec.End(); comments = comments[1:] {
			doc = append(doc, comments[0])
		}
		var after paragraph
		for ; len(comments) > 0 && s.tree.line(comments[0].Pos()) == s.tree.line(spec.End()); comments = comments[1:] {
			after = append(after, comments[0])
		}
		imp.Above, imp.After, doc = doc.text(), strings.ReplaceAll(after.text(), "\n", " "), nil
		s.file.Imports = append(s.file.Imports, imp)
	}
	s.floating(comments)
}

func specsOf(group *ast.GenDecl) (specs []*ast.ImportSpec) {
	for _, spec := range group.Specs {
		specs = append(specs, spec.(*ast.ImportSpec))
	}
	return specs
}

func stringValue(expr ast.Expr) (string, bool) {
	literal, ok := expr.(*ast.BasicLit)
	if !ok || literal.Kind != token.STRING {
		return "", false
	}
	value, err := strconv.Unquote(literal.Value)
	return value, err == nil
}
