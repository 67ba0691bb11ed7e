package emit

import (
	"cmp"
	"go/build/constraint"
	"go/token"
	"path/filepath"
	"slices"
	"strings"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/stubfile"
	"github.com/autostub/autostub/internal/workspace/platform"
	"github.com/autostub/autostub/sync/internal/layout"
)

// head returns the file with all that stands above its declarations.
func (w *writer) head() *stubfile.File {
	pkg, replaces := w.pkg, w.file.Replaces
	file := &stubfile.File{
		Source:    w.file.SourceName,
		Package:   w.packageName(),
		Suffix:    pkg.Settings.Suffix,
		Tag:       pkg.Settings.BuildTag,
		Runtime:   pkg.Runtime,
		Imports:   w.to.Imports,
		QuietLint: w.annoysLinters(),
	}
	if dir, err := filepath.Rel(pkg.ModuleDir, pkg.Dir); err == nil {
		file.Dir = filepath.ToSlash(dir)
	}
	if len(replaces) == 0 || slices.ContainsFunc(replaces, func(old *model.StubFile) bool { return old.HasHeader }) {
		file.Header = pkg.Settings.Header
	}
	if pkg.Home.Dir != pkg.Dir {
		file.Source = "../" + file.Source
	}
	if condition := w.condition(file.Package); condition != nil {
		file.Constraint = condition.String()
	}
	for _, old := range replaces {
		takeOverComments(old, file)
		w.takeOverImports(old, file)
		w.archiveBuildLine(old, file.Constraint)
	}
	return file
}

func (w *writer) packageName() string {
	home, f := w.pkg.Home, w.file
	if f.Source != nil && home.Dir == w.pkg.Dir {
		return f.Source.Package
	}
	if f.Source == nil && len(f.Replaces) > 0 {
		old := f.Replaces[0].Package
		if home.Name == "" || strings.HasSuffix(old, "_test") {
			return old
		}
	}
	return cmp.Or(home.Name, "stubs")
}

// condition joins the build tag to the source's constraint. A file without a source keeps the one it had.
func (w *writer) condition(packageName string) platform.Condition {
	var own, generics platform.Condition
	if f := w.file; f.Source != nil {
		own = f.Source.Condition
	} else if len(f.Replaces) > 0 {
		added := platform.And(parseCondition(f.Replaces[0].Tag), platform.Tag("ignore"))
		own = platform.Without(parseCondition(f.Replaces[0].Constraint), added)
	}
	if w.pkg.NeedsGo121 {
		generics = platform.Tag("go1.21")
	}
	if packageName == "main" && len(w.pkg.Sources) == 0 {
		own = platform.And(own, platform.Tag("ignore")) // or it would be a program without a main
	}
	return platform.And(parseCondition(w.pkg.Settings.BuildTag), own, generics)
}

// parseCondition returns nil for an empty text.
func parseCondition(text string) platform.Condition {
	condition, _ := constraint.Parse("//go:build " + text)
	return condition
}

// takeOverComments keeps what the person has written above the package clause of an old file.
func takeOverComments(old *model.StubFile, file *stubfile.File) {
	earlier := file.Preamble
	for _, paragraph := range old.Preamble {
		if !slices.ContainsFunc(earlier, func(r model.Remark) bool { return r.Text == paragraph.Text }) {
			file.Preamble = append(file.Preamble, paragraph)
		}
	}
	if file.PackageDoc == "" {
		file.PackageDoc = old.PackageDoc
	} else if old.PackageDoc != "" && old.PackageDoc != file.PackageDoc {
		file.Preamble = append(file.Preamble, model.Remark{Text: old.PackageDoc, Slot: model.BelowHeader})
	}
}

// takeOverImports keeps the imports that no code names, and the comments on all.
func (w *writer) takeOverImports(old *model.StubFile, file *stubfile.File) {
	for _, imp := range old.Imports {
		if imp.Name == "_" || imp.Path == "C" {
			w.to.Imports.Keep(imp)
			w.importedByHand[imp.Path] = true
		}
		if imp.Above+imp.After != "" {
			file.Commented = append(file.Commented, imp)
		}
	}
}

// archiveBuildLine keeps an old build line that the person has changed, unless it is the new one.
func (w *writer) archiveBuildLine(old *model.StubFile, now string) {
	sum := stubfile.Checksum(old.Constraint)
	if old.Constraint == "" || sum == old.ConstraintSum || sum == stubfile.Checksum(now) {
		return
	}
	entry := model.Entry{ID: "build", Name: "go:build", Reason: model.Replaced, Text: "//go:build " + old.Constraint}
	if w.archive.Add(entry, old, nil) {
		w.warn("//go:build", "generated-code-changed", "the build line follows the source and the buildTag setting; your version goes to the archive")
	}
}

// annoysLinters reports whether common linters would find fault with what the file only mirrors:
// unused unexported stubs, or what the source has had to excuse.
func (w *writer) annoysLinters() bool {
	if w.file.Source == nil || len(w.file.Stubs) == 0 {
		return false
	}
	if slices.ContainsFunc(w.file.Stubs, stubAnnoysLinters) {
		return true
	}
	text := w.file.Source.Text
	hasExcuses := strings.Contains(text, "lint:") && (strings.Contains(text, "staticcheck") || strings.Contains(text, "//lint:"))
	usesDeprecated := w.pkg.Home.Dir != w.pkg.Dir && strings.Contains(text, "Deprecated:")
	return hasExcuses || usesDeprecated
}

func stubAnnoysLinters(s *layout.Stub) bool {
	if s.Frozen && s.Old.File.QuietLint {
		return true
	}
	if !token.IsExported(s.Name) || s.TypeNames != nil && !token.IsExported(s.TypeNames.Name) {
		return true
	}
	if s.Signature == nil {
		return false
	}
	results := s.Signature.Results
	i := slices.IndexFunc(results, func(r model.Param) bool { return r.Type.Text == "error" })
	errorIsNotLast := i >= 0 && i < len(results)-1
	return errorIsNotLast
}
