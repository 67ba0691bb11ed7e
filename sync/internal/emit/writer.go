package emit

import (
	"cmp"
	"go/token"
	"slices"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/stubfile"
	"github.com/autostub/autostub/internal/workspace"
	"github.com/autostub/autostub/sync/internal/carry"
	"github.com/autostub/autostub/sync/internal/layout"
	"github.com/autostub/autostub/sync/internal/match"
)

// writer collects the content of one file, and carries the person's code into it.
type writer struct {
	Input
	pkg  *model.Package
	file *layout.File
	to   *carry.Destination

	out            *File
	archive        layout.Archive // the file's, and what carrying adds to it
	warnings       []warning
	importedByHand map[string]bool
	stranded       error // the first code that would not compile here
}

func newWriter(in Input, f *layout.File) *writer {
	w := &writer{
		Input:          in,
		pkg:            in.Set.Target.Package,
		file:           f,
		out:            &File{Path: f.Path, Counts: model.Counts{Stubs: len(f.Stubs)}},
		archive:        f.Archive.Clone(),
		importedByHand: map[string]bool{},
	}
	w.to = &carry.Destination{
		Package:     w.pkg,
		Source:      f.Source,
		Imports:     &stubfile.Imports{Declared: in.Set.Declared},
		Declared:    w.canSee,
		OnlyInTests: w.isOnlyInTests,
		Renames:     in.Renames.ForCode,
		Uses:        in.Uses,
		Runtimes:    in.Runtimes,
	}
	if len(f.TakesFrom) > 0 {
		w.to.MovedImports = carry.MovedImports(w.pkg, f.Source, w.changes())
	}
	return w
}

// canSee reports whether the file's code can use a name of its package.
func (w *writer) canSee(name string) bool {
	if w.pkg.Settings.OnDemand && w.isOnlyInTests(name) {
		return false
	}
	return w.Set.Declared(name)
}

func (w *writer) isOnlyInTests(name string) bool {
	isBesideSource := w.pkg.Home.Dir == w.pkg.Dir && !workspace.IsTestName(w.file.Path)
	isInSight := w.Set.HasName(name) || w.pkg.Declared[name]
	return isBesideSource && w.Set.Declared(name) && !isInSight
}

// changes returns both versions of the file's stubs that have an old one.
func (w *writer) changes() []carry.Change {
	var changes []carry.Change
	for _, s := range w.file.Stubs {
		if s.Old != nil && !s.Frozen {
			changes = append(changes, w.Renames.ChangeOf(s.Old))
		}
	}
	return changes
}

func originOf(old *match.StubMatch) carry.Origin {
	return carry.Origin{Package: old.From, File: old.File}
}

func (w *writer) content() *stubfile.File {
	file := w.head()
	for _, code := range w.file.Extra {
		file.Extra = append(file.Extra, w.ownCode(code))
	}
	file.Stubs = make([]*stubfile.Stub, len(w.file.Stubs))
	for i, s := range w.file.Stubs {
		file.Stubs[i] = w.stub(s)
		for _, code := range w.file.After[s] {
			file.Stubs[i].After = append(file.Stubs[i].After, w.ownCode(code))
		}
		needsRuntime := s.Hook != "" || s.Family != nil || s.Frozen
		if needsRuntime && w.pkg.Runtime != "" {
			w.out.UsesRuntime = true
		}
	}
	file.Archive = w.archive.Entries
	return file
}

// accept takes in the warnings and imports of carried code, and returns its text.
func (w *writer) accept(result carry.Result, anchor string) string {
	w.stranded = cmp.Or(w.stranded, result.Stranded)
	for _, carried := range result.Warnings {
		w.warnings = append(w.warnings, warning{anchor: anchor, Warning: carried})
	}
	for _, path := range result.Imports {
		w.importedByHand[path] = true
	}
	return result.Text
}

// acceptEdit is accept for a stub's body or value. It archives the old version if the new one lacks something.
func (w *writer) acceptEdit(result carry.Result, s *layout.Stub, out *stubfile.Stub) {
	out.Edited = true
	out.Body = w.accept(result, stubfile.MarkerLine(out.ID))
	if w.archive.FollowBody(s.Old, cmp.Or(s.Old.ID, out.ID), result) {
		w.out.Counts.Returned++
	}
	if len(result.Earlier) > 0 {
		w.out.rebuilt = append(w.out.rebuilt, s.Old.Stub)
	}
}

func (w *writer) ownCode(code *match.CodeMatch) string {
	w.out.holds.Chunks = append(w.out.holds.Chunks, code.Chunk)
	anchor := ""
	if len(code.Names) > 0 {
		anchor = " " + code.Names[0]
	}
	from := carry.Origin{Package: code.From, File: code.File}
	if code.Family == nil {
		return w.accept(carry.Declaration(w.to, from, code.Chunk), anchor)
	}
	owner := w.Set.Named(code.Family.Variants[0])
	return w.accept(carry.Method(w.to, from, code.Chunk, owner.Shape()), anchor)
}

func (w *writer) stub(s *layout.Stub) *stubfile.Stub {
	out := &stubfile.Stub{ID: w.ID(s.Stub), Name: s.Name, Kind: s.Kind, Hook: s.Hook}
	if s.Old == nil {
		w.out.Counts.Added++
	} else {
		w.takeAfterOld(s, out)
	}
	switch {
	case s.Frozen:
		w.verbatim(s, out)
	case s.Kind == model.Concrete:
		w.structType(s, out)
	case s.Kind == model.Var || s.Kind == model.Const:
		w.value(s, out)
	default:
		w.function(s, out)
	}
	return out
}

func (w *writer) takeAfterOld(s *layout.Stub, out *stubfile.Stub) {
	old := s.Old
	out.Doc = old.Doc
	out.Trailing = old.Trailing
	for _, candidate := range s.Candidates {
		if candidate.Edited() {
			w.out.holds.Stubs = append(w.out.holds.Stubs, candidate.Stub)
		}
	}
	if !s.IsEdited() && len(s.OwnFields) == 0 {
		return
	}
	if old.Entry == nil {
		w.out.Status = append(w.out.Status, model.Status{Place: old.Place(), State: model.Edited, Name: old.FullName()})
	}
	if w.Set.Target.IsGuess(old) {
		w.warn(stubfile.MarkerLine(out.ID), "match-guessed",
			s.FullName()+" gets an edit back from the archive by its name alone: check that it belongs here")
	}
}

func (w *writer) verbatim(s *layout.Stub, out *stubfile.Stub) {
	out.Verbatim = s.Old.Whole
	out.VerbatimHook = s.Old.Hook.Text
	out.Trailing = "" // the text has it
	w.out.verbatim = append(w.out.verbatim, s.Old.Whole)
	for _, imp := range layout.ImportsIn(out.Verbatim+"\n"+out.VerbatimHook, s.Old.Imports()) {
		w.to.Imports.Keep(w.to.Import(imp))
	}
	if s.Kind == model.Concrete {
		out.StandsFor = w.standsFor(s.Decl)
	}
}

func (w *writer) standsFor(d *model.Decl) string {
	if w.pkg.Home.Dir != w.pkg.Dir {
		return w.pkg.Name + "." + d.Name
	}
	return d.Name
}

func (w *writer) function(s *layout.Stub, out *stubfile.Stub) {
	if s.Owner != nil {
		out.Owner = s.TypeNames.Name
		out.Field = s.TypeNames.Field
	}
	var header carry.Header
	if s.Old != nil && s.Old.Body != nil {
		var body carry.Result
		header, body = carry.Body(w.to, originOf(s.Old), w.Renames.ChangeOf(s.Old))
		w.acceptEdit(body, s, out)
	} else {
		header = carry.PristineHeader(s.Shape())
	}
	out.Receiver = header.Receiver
	out.TypeParams = header.TypeParams
	out.Signature = model.Signature{Params: header.Params, Results: header.Results, Variadic: s.Signature.Variadic}
	for _, result := range s.Signature.Results {
		if result.Name != "" {
			out.ResultNames = append(out.ResultNames, result.Name)
		}
	}
}

// value keeps a copy a copy even where the type is known, since the person may have made it one.
func (w *writer) value(s *layout.Stub, out *stubfile.Stub) {
	old := s.Old
	hasOwnValue := old != nil && old.Body != nil && old.CopyOf != s.Decl.Name
	wasCopy := old != nil && old.CopyOf != ""
	switch {
	case hasOwnValue:
		ownType, value := carry.Value(w.to, originOf(old), w.Renames.ChangeOf(old))
		w.acceptEdit(value, s, out)
		out.BodyType = ownType
		if old.ValueType != nil {
			out.Type = s.Decl.Type
		}
	case s.Decl.Type == nil || wasCopy && s.Decl.Self != nil:
		out.CopyOf = s.Decl.Self
	default:
		out.Type = s.Decl.Type
	}
}

func (w *writer) structType(s *layout.Stub, out *stubfile.Stub) {
	out.StandsFor = w.standsFor(s.Decl)
	out.TypeParams = s.TypeParams
	out.Field = s.TypeNames.Field
	for _, method := range s.Declares {
		if !token.IsExported(method.Name) && !slices.Contains(out.Unexported, method.Name) {
			out.Unexported = append(out.Unexported, method.Name)
		}
	}
	if s.EmbedsSource {
		args := make([]*model.Type, len(s.TypeParams))
		for i, param := range s.TypeParams {
			args[i] = &model.Type{Text: param.Name}
		}
		out.Fields = append(out.Fields, model.Param{Type: s.Decl.Self.Instance(args)})
	}
	for _, embed := range s.Embeds {
		inner := &model.Type{Text: w.Set.StubOf(embed.Variants[0]).Name}
		out.Fields = append(out.Fields, model.Param{Type: inner.Instance(embed.Args)})
	}
	for _, field := range s.Fields {
		out.Fields = append(out.Fields, model.Param{Name: field.Name, Type: field.Type})
	}
	for _, field := range s.OwnFields {
		carried := carry.Field(w.to, originOf(field.In), w.Renames.ChangeOf(field.In), field.Code)
		out.OwnFields = append(out.OwnFields, w.accept(carried, stubfile.MarkerLine(out.ID)))
	}
}
