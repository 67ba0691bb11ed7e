package config

import (
	"fmt"
	"go/ast"
	"go/build/constraint"
	"go/parser"
	"go/scanner"
	"go/token"
	"path/filepath"
	"strings"
)

// maxHeaderSize is twice the length of the longest common licence.
const maxHeaderSize = 64 << 10

// header reads the file that the key "header" names, and returns its text as Go comments.
func header(v value) (string, error) {
	name, err := v.string()
	if err != nil || name == "" {
		return "", err
	}
	name = slashes(name)
	if isAbsolute(name) {
		return "", v.errorf("%q must be a path relative to %s", clip(name), fileName)
	}
	path := join(filepath.Dir(v.text.path), filepath.FromSlash(name))
	data, err := readFile(path, maxHeaderSize)
	if err != nil {
		return "", v.errorf("cannot read %q: %v; the key takes the name of a file", clip(name), err)
	}
	if len(data) > maxHeaderSize {
		return "", v.errorf("%q is larger than the limit of %d KiB", clip(name), maxHeaderSize>>10)
	}
	file, err := decodeText(path, data)
	if err != nil {
		return "", err
	}
	if file.isBlank() {
		return "", v.errorf(`%q is empty; write "header": "" to do without`, clip(name))
	}
	comments, err := headerComments(file)
	if err != nil {
		return "", err
	}
	v.text.included = append(v.text.included, comments)
	return comments, nil
}

// headerComments returns a header that is written as Go comments as it is, and turns plain text
// into line comments. The result has no blank line at either end, and ends in a newline.
func headerComments(file *text) (string, error) {
	written := string(file.data)
	trimmed := strings.TrimSpace(written)
	if !strings.HasPrefix(trimmed, "//") && !strings.HasPrefix(trimmed, "/*") {
		written = commentOut(written)
	}
	if err := checkHeader(file, written); err != nil {
		return "", err
	}
	var lines []string
	for line := range strings.Lines(strings.TrimSpace(written)) {
		lines = append(lines, strings.TrimRight(line, " \t\n")) // as gofmt would
	}
	return strings.Join(lines, "\n") + "\n", nil
}

// commentOut puts // before each line from the first that has text to the last. Blank lines at
// the start stay, so that line numbers still hold.
func commentOut(plain string) string {
	var result strings.Builder
	started := false
	for line := range strings.Lines(strings.TrimRight(plain, " \t\n")) {
		started = started || strings.TrimSpace(line) != ""
		if started {
			result.WriteString("// ")
		}
		result.WriteString(line)
	}
	return result.String()
}

// checkHeader refuses text that is more than comments, or that would change how a file is built or read.
func checkHeader(file *text, comments string) error {
	files := token.NewFileSet()
	parsed, err := parser.ParseFile(files, "", comments+"\n\npackage p\n", parser.ParseComments|parser.SkipObjectResolution)
	if err != nil {
		return failf(file.line(firstCodeLine(comments)), "a header that starts with a comment must be all Go comments; or write it as plain text")
	}
	for _, group := range parsed.Comments {
		for _, comment := range group.List {
			if name := steeringDirective(comment); name != "" {
				line := files.PositionFor(comment.Pos(), false).Line
				return failf(file.line(line), "a header cannot hold %s", name)
			}
		}
	}
	return nil
}

// firstCodeLine returns the line of the first token that is not a whole comment.
func firstCodeLine(source string) int {
	var s scanner.Scanner
	file := token.NewFileSet().AddFile("", -1, len(source))
	s.Init(file, []byte(source), nil, scanner.ScanComments)
	for {
		pos, kind, _ := s.Scan()
		if kind != token.COMMENT || s.ErrorCount > 0 {
			return file.PositionFor(pos, false).Line
		}
	}
}

// steeringDirective describes a comment that the go command or autostub acts on, or returns "".
func steeringDirective(comment *ast.Comment) string {
	if constraint.IsGoBuild(comment.Text) || constraint.IsPlusBuild(comment.Text) {
		return `a build constraint; the key "buildTag" sets one`
	}
	if strings.HasPrefix(comment.Text, "//line ") || strings.HasPrefix(comment.Text, "/*line ") {
		return "a line directive"
	}
	directive, ok := ast.ParseDirective(comment.Pos(), comment.Text)
	if ok && (directive.Tool == "go" || directive.Tool == "autostub") {
		return fmt.Sprintf("the directive //%s:%s", directive.Tool, directive.Name)
	}
	return ""
}
