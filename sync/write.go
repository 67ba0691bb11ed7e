package sync

import (
	"bytes"
	"cmp"
	"go/build/constraint"
	"go/token"
	"path/filepath"
	"slices"
	"strings"

	"github.com/autostub/autostub/internal/gotext"
	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/render"
	"github.com/autostub/autostub/internal/stubfile"
	"github.com/autostub/autostub/internal/workspace/outline"
	"github.com/autostub/autostub/internal/workspace/platform"
)

// fileWriter turns one laid-out file into text.
type fileWriter struct {
	*planner
	*outFile
	imports  *render.Imports
	newPaths map[string]string
	byHand   map[string]bool
}

func (w *fileWriter) importPaths(text []byte) (paths []string) {
	if strings.HasSuffix(w.packageName(), "_test") {
		return nil
	}
	for _, quoted := range outline.Imports(string(text)) {
		paths = append(paths, strings.Trim(quoted, `"`))
	}
	return paths
}

// writeFiles plans the changes to the package's stub files.
func (p *planner) writeFiles() {
	olds := map[string]*model.StubFile{}
	for _, old := range p.StubFiles {
		olds[old.Path] = old
	}
	texts := make([][]byte, len(p.files))
	for i, f := range p.files {
		w := &fileWriter{planner: p, outFile: f, byHand: map[string]bool{}, imports: &render.Imports{Declared: p.declared}}
		var err error
		if texts[i], err = w.file().Text(); err != nil {
			p.note(model.Error, model.Place{Path: f.path}, "the package is left as it is, because %v", err)
			p.result.failed = true
			return
		}
		if old := olds[f.path]; old != nil {
			texts[i] = stubfile.KeepLayout(old.Text, texts[i])
		}
		p.placeWarnings(f, texts[i])
		for _, path := range w.importPaths(texts[i]) {
			imp := stubImport(p.Home.Path, path, f.path, texts[i])
			imp.ByHand = w.byHand[path]
			p.result.imports = append(p.result.imports, imp)
		}
		p.result.counts.Stubs += len(f.contents)
	}
	for i, f := range p.files {
		change := model.Change{Path: f.path, New: texts[i], Precious: f.precious}
		if old := olds[f.path]; old != nil {
			change.Old, change.New = gotext.Bytes(old.Text), gotext.StyleOf(old.Text).Apply(change.New)
		} else if len(f.replaces) > 0 {
			change.New = gotext.StyleOf(f.replaces[0].Text).Apply(change.New)
		}
		if delete(olds, f.path); !bytes.Equal(change.Old, change.New) {
			p.result.stubChanges = append(p.result.stubChanges, change)
		}
	}
	for _, old := range p.StubFiles {
		if olds[old.Path] == old {
			p.result.stubChanges = append(p.result.stubChanges, model.Change{Path: old.Path, Old: gotext.Bytes(old.Text)})
		}
	}
}

func (w *fileWriter) file() *render.File {
	file := &render.File{
		Source: w.sourceName, Package: w.packageName(), Suffix: w.Settings.Suffix, Tag: w.Settings.BuildTag,
		Runtime: w.Runtime, Imports: w.imports, QuietLint: w.annoysLinters(),
	}
	if dir, err := filepath.Rel(w.ModuleDir, w.Dir); err == nil {
		file.Dir = filepath.ToSlash(dir)
	}
	if len(w.replaces) == 0 || slices.ContainsFunc(w.replaces, func(old *model.StubFile) bool { return old.HasHeader }) {
		file.Header = w.Settings.Header
	}
	if w.Home.Dir != w.Dir {
		file.Source = "../" + file.Source
	}
	if condition := w.condition(file.Package); condition != nil {
		file.Constraint = condition.String()
	}
	if w.precious {
		w.findNewPaths()
	}
	for _, old := range w.replaces {
		w.takeOver(old, file)
	}
	for _, own := range w.extra {
		file.Extra = append(file.Extra, w.carryOwn(own))
	}
	file.Stubs = make([]*render.Stub, len(w.contents))
	for i, s := range w.contents {
		file.Stubs[i] = w.stub(s)
		for _, own := range w.after[s] {
			file.Stubs[i].After = append(file.Stubs[i].After, w.carryOwn(own))
		}
		w.result.usesRuntime = w.result.usesRuntime || w.Runtime != "" && (s.hook != "" || s.family != nil || s.frozen)
	}
	file.Archive = w.archive
	return file
}

func (w *fileWriter) packageName() string {
	if w.source != nil && w.Home.Dir == w.Dir {
		return w.source.Package
	}
	if w.source == nil && len(w.replaces) > 0 && (w.Home.Name == "" || strings.HasSuffix(w.replaces[0].Package, "_test")) {
		return w.replaces[0].Package
	}
	return cmp.Or(w.Home.Name, "stubs")
}

// condition joins the build tag to the source's constraint. A file without a source keeps the one it had.
func (w *fileWriter) condition(packageName string) platform.Condition {
	var own, generics platform.Condition
	if w.source != nil {
		own = w.source.Condition
	} else if len(w.replaces) > 0 {
		own = platform.Without(parseCondition(w.replaces[0].Constraint), platform.And(parseCondition(w.replaces[0].Tag), platform.Tag("ignore")))
	}
	if w.NeedsGo121 {
		generics = platform.Tag("go1.21")
	}
	if packageName == "main" && len(w.Sources) == 0 {
		own = platform.And(own, platform.Tag("ignore")) // or it would be a program without a main
	}
	return platform.And(parseCondition(w.Settings.BuildTag), own, generics)
}

func parseCondition(text string) platform.Condition {
	condition, _ := constraint.Parse("//go:build " + text)
	return condition
}

// takeOver keeps what the person has put in the head of an old file.
func (w *fileWriter) takeOver(old *model.StubFile, file *render.File) {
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
	for _, imp := range old.Imports {
		if imp.Name == "_" || imp.Path == "C" {
			w.imports.Keep(imp)
		}
		if imp.Above+imp.After != "" {
			file.Commented = append(file.Commented, imp)
		}
	}
	sum := model.Checksum(old.Constraint)
	if old.Constraint != "" && sum != old.ConstraintSum && sum != model.Checksum(file.Constraint) {
		if w.addEntry(w.outFile, old, model.Entry{ID: "build", Name: "go:build", Reason: model.Replaced, Text: "//go:build " + old.Constraint}, nil) {
			w.warn("//go:build", "", "the build line follows the source and the buildTag setting; your version goes to the archive")
		}
	}
}

// annoysLinters reports whether common linters would find fault with what the file only mirrors:
// unused unexported stubs, or what the source has had to excuse.
func (w *fileWriter) annoysLinters() bool {
	if w.source == nil || len(w.contents) == 0 {
		return false
	}
	for _, s := range w.contents {
		if s.frozen && s.old.File.QuietLint || !token.IsExported(s.name) || s.family != nil && !token.IsExported(s.family.name) {
			return true
		}
		if s.signature != nil {
			results := s.signature.Results
			if i := slices.IndexFunc(results, func(r model.Param) bool { return r.Type.Text == "error" }); i >= 0 && i < len(results)-1 {
				return true
			}
		}
	}
	text := w.source.Text
	return strings.Contains(text, "lint:") && (strings.Contains(text, "staticcheck") || strings.Contains(text, "//lint:")) ||
		w.Home.Dir != w.Dir && strings.Contains(text, "Deprecated:")
}

func (w *fileWriter) stub(s *stub) *render.Stub {
	out := &render.Stub{ID: w.idOf(s), Name: s.name, Kind: s.kind, Hook: s.hook}
	if old := s.old; old != nil {
		out.Doc, out.Trailing = old.Doc, old.Trailing
		if old.Entry != nil && s.edited() && !w.byMarkerAlone(old, s) {
			w.warn(model.MarkerPrefix+out.ID+"\n", "", "%s gets an edit back from the archive by its name alone: check that it belongs here", s.fullName())
		}
		if (s.edited() || len(s.ownFields) > 0) && old.Entry == nil {
			w.result.status = append(w.result.status, model.Status{Place: old.place(), State: model.Edited, Name: old.fullName()})
		}
	} else {
		w.result.counts.Added++
	}
	switch {
	case s.frozen:
		w.verbatim(s, out)
	case s.kind == model.Concrete:
		w.structType(s, out)
	case s.kind == model.Var || s.kind == model.Const:
		w.value(s, out)
	default:
		w.function(s, out)
	}
	return out
}

func (w *fileWriter) verbatim(s *stub, out *render.Stub) {
	out.Verbatim, out.VerbatimHook, out.Trailing = s.old.Whole, s.old.Hook.Text, ""
	for _, imp := range importsIn(out.Verbatim+"\n"+out.VerbatimHook, s.old.Imports()) {
		w.imports.Keep(w.importNow(imp))
	}
	if s.kind == model.Concrete {
		out.StandsFor = w.standsFor(s.decl)
	}
}

func (w *fileWriter) standsFor(d *model.Decl) string {
	if w.Home.Dir != w.Dir {
		return w.Name + "." + d.Name
	}
	return d.Name
}

func (w *fileWriter) function(s *stub, out *render.Stub) {
	if s.owner != nil {
		out.Owner, out.Field = s.family.name, s.family.field
	}
	if s.old != nil && s.old.Body != nil {
		w.carryBody(s, out)
		return
	}
	h := nameHeader(s, nil, header{})
	out.Receiver, out.TypeParams = h.receiver, h.typeParams
	out.Signature = model.Signature{Params: h.params, Results: h.results, Variadic: s.signature.Variadic}
}

// value keeps a copy a copy even where the type is known, since the person may have made it one.
func (w *fileWriter) value(s *stub, out *render.Stub) {
	switch old := s.old; {
	case old != nil && old.Body != nil && old.CopyOf != s.decl.Name:
		w.carryValue(s, out)
	case s.decl.Type == nil || old != nil && old.CopyOf != "" && s.decl.Self != nil:
		out.CopyOf = s.decl.Self
	default:
		out.Type = s.decl.Type
	}
}

func (w *fileWriter) structType(s *stub, out *render.Stub) {
	out.StandsFor, out.TypeParams, out.Field = w.standsFor(s.decl), s.typeParams, s.family.field
	for _, method := range s.methods {
		if !token.IsExported(method.name) && !slices.Contains(out.Unexported, method.name) {
			out.Unexported = append(out.Unexported, method.name)
		}
	}
	if s.embedsSource {
		args := make([]*model.Type, len(s.typeParams))
		for i, param := range s.typeParams {
			args[i] = &model.Type{Text: param.Name}
		}
		out.Fields = append(out.Fields, model.Param{Type: s.decl.Self.Instance(args)})
	}
	for _, embed := range s.embeds {
		inner := &model.Type{Text: w.byDecl[embed.Variants[0]].name}
		out.Fields = append(out.Fields, model.Param{Type: inner.Instance(embed.Args)})
	}
	for _, field := range s.fields {
		out.Fields = append(out.Fields, model.Param{Name: field.Name, Type: field.Type})
	}
	for _, field := range s.ownFields {
		c := w.carrier(field.Code, field.old.from, field.old.File, out)
		if len(field.old.TypeParams) == len(s.typeParams) {
			c.bound = map[string]string{}
			for i, param := range s.typeParams {
				c.bound[field.old.TypeParams[i]], c.hidden = param.Name, append(c.hidden, param.Name)
			}
		}
		out.OwnFields = append(out.OwnFields, c.text(0, len(field.Code.Text)))
	}
}
