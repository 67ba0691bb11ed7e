package stubfile

import (
	"go/ast"
	"go/build/constraint"
	"go/token"
	"net/url"
	"slices"
	"strings"

	"github.com/autostub/autostub/internal/model"
)

// readPreamble reads the comments above the package clause, and queues the others.
func (r *reader) readPreamble() {
	for _, group := range r.tree.Comments {
		r.comments = append(r.comments, group.List...)
	}
	comments := r.withoutLicence(r.comments.takeBefore(r.tree.Package))
	detached, attached := r.paragraphs(comments, r.tree.Package)
	slot := model.AboveBuildLine
	for _, p := range detached {
		if remark := r.readRemark(p, &slot); remark.Text != "" {
			r.file.Preamble = append(r.file.Preamble, remark)
		}
	}
	r.file.PackageDoc = r.readRemark(attached, &slot).Text
}

// withoutLicence takes out the text of the header setting, which is no work of the person's. It
// comes first, unless gofmt has put the build line above a /* */ comment.
func (r *reader) withoutLicence(comments paragraph) paragraph {
	licence := r.input.Licence
	first := slices.IndexFunc(comments, func(c *ast.Comment) bool { return !constraint.IsGoBuild(c.Text) })
	if licence == "" || first < 0 {
		return comments
	}
	start := comments[first].Pos()
	if !strings.HasPrefix(r.tree.Between(start, r.tree.FileEnd), licence+"\n") {
		return comments
	}
	r.file.HasHeader = true
	return comments.without(span{start, start + token.Pos(len(licence))})
}

// readRemark returns the person's lines of a paragraph. It moves the slot on as autostub's lines pass.
func (r *reader) readRemark(p paragraph, slot *model.Slot) model.Remark {
	var own paragraph
	var remark model.Remark
	for _, c := range p {
		line := strings.TrimSpace(c.Text)
		_, isIntro := introSource(sentenceOf(c))
		switch {
		case constraint.IsGoBuild(line):
			r.file.Constraint = strings.TrimSpace(strings.TrimPrefix(line, "//go:build"))
			*slot = max(*slot, model.AboveHeader)
		case strings.HasPrefix(line, headerPrefix):
			*slot = model.BelowHeader
		case strings.HasPrefix(line, withPrefix):
			r.readSettings(line[len(withPrefix):])
		case strings.HasPrefix(line, lintPrefix) && strings.HasSuffix(line, lintReason):
			r.file.QuietLint = true
		case isIntro, line == reviveLine, constraint.IsPlusBuild(line):
		default:
			own = append(own, c)
			remark.Slot = *slot
		}
	}
	remark.Text = own.trimmed().text()
	return remark
}

// readSettings reads what [writer.withLine] wrote.
func (r *reader) readSettings(words string) {
	for word := range strings.FieldsSeq(words) {
		key, value, _ := strings.Cut(word, "=")
		switch key {
		case "dir":
			r.file.Dir, _ = url.PathUnescape(value)
		case "suffix":
			r.file.Suffix = value
		case "tag":
			r.file.Tag = value
		case "build":
			r.file.ConstraintSum = value
		}
	}
}
