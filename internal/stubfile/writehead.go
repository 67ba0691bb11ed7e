package stubfile

import (
	"net/url"
	"strconv"
	"strings"

	"github.com/autostub/autostub/internal/model"
)

// head writes all that stands above the stubs.
func (w *writer) head() {
	leftOver := w.placeImportComments()
	w.preamble()
	w.put("package ", w.Package, "\n")
	w.banner(importsBanner)
	w.put(w.Imports.text())
	hasComments := w.Header != "" || w.PackageDoc != "" || len(w.Preamble) > 0
	if hasComments || len(w.Commented) > 0 {
		w.out = w.formatted(w.out)
	}
	w.banner(extraBanner)
	w.put(extraHelp, "\n")
	w.ownCode(leftOver)
	w.ownCode(w.Extra)
}

// placeImportComments puts a person's comments back on their imports, and returns those whose import is gone.
func (w *writer) placeImportComments() (leftOver []string) {
	for _, imp := range w.Commented {
		if !w.Imports.annotate(imp) {
			leftOver = append(leftOver, strings.TrimSpace(lineOf(imp.Above)+imp.After))
		}
	}
	return leftOver
}

// preamble writes the comments above the package clause.
func (w *writer) preamble() {
	w.put(lineOf(w.Header))
	w.remarks(model.AboveBuildLine)
	if w.Constraint != "" {
		w.put("//go:build ", w.Constraint, "\n\n")
	}
	w.remarks(model.AboveHeader)
	source := quoteIfOdd(w.Source)
	w.put(introPrefix, source, introSuffix, "\n")
	w.put(headerPrefix, strconv.Itoa(Format), " ", source, "\n")
	w.put(lineOf(w.withLine()))
	w.put(reviveLine, "\n\n")
	w.remarks(model.BelowHeader)
	w.put(lineOf(w.PackageDoc))
	if w.QuietLint {
		w.put(lintPrefix, "unused,staticcheck", lintReason, "\n")
	}
}

// quoteIfOdd quotes a file name that has a space, or a character that needs an escape.
func quoteIfOdd(name string) string {
	quoted := strconv.Quote(name)
	if strings.Contains(name, " ") || quoted != `"`+name+`"` {
		return quoted
	}
	return name
}

func (w *writer) remarks(slot model.Slot) {
	for _, remark := range w.Preamble {
		if remark.Slot == slot {
			w.put(remark.Text, "\n\n")
		}
	}
}

// withLine states the settings that a later run needs in order to read the file, unless they are the defaults.
func (w *writer) withLine() string {
	var words []string
	if w.Dir != "." {
		words = append(words, "dir="+(&url.URL{Path: w.Dir}).EscapedPath())
	}
	if w.Suffix != model.DefaultSuffix {
		words = append(words, "suffix="+w.Suffix)
	}
	if w.Tag != model.DefaultTag {
		words = append(words, "tag="+strings.Join(strings.Fields(w.Tag), ""))
	}
	if sum := Checksum(w.Constraint); sum != Checksum(w.Tag) {
		words = append(words, "build="+sum)
	}
	if len(words) == 0 {
		return ""
	}
	return withPrefix + strings.Join(words, " ")
}
