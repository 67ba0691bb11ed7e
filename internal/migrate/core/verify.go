package core

import (
	"cmp"
	"go/ast"
	"go/types"
	"path/filepath"
	"slices"

	"github.com/autostub/autostub/internal/edit"
	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/refactor/rewrite"
	"github.com/autostub/autostub/internal/refactor/typecheck"
)

// Verify type-checks converted folders as they will be once everything is written, which cfg.Memory
// shows. plan is the sync that writes their stubs. It returns the folders that need another attempt,
// because a mock there has met an obstacle or needs its stub elsewhere.
func (p *Project) Verify(cfg *model.Config, plan *model.Plan, folders []*Folder) (again []*Folder) {
	after := p.Reload(cfg)
	for _, d := range folders {
		for _, f := range after.Folder(d.Dir).Files {
			if p.isOwnTest(f) && !slices.Contains(d.rotten, f.Path) {
				f.FocusAll()
			}
		}
	}
	checked := map[string][]*typecheck.Exact{}
	for _, group := range after.Groups(func(*typecheck.File) []*typecheck.File { return nil }) {
		dir := group.Files[0].Folder.Dir
		checked[dir] = append(checked[dir], after.CheckExact(group))
	}
	for _, d := range folders {
		v := verifier{folder: d, after: after, plan: plan, packages: checked[d.Dir], uses: d.Converting()}
		if !v.hasStubs() || !v.compiles() || !v.passesOnlyStubs() {
			again = append(again, d)
		}
	}
	return again
}

type verifier struct {
	folder   *Folder
	after    *typecheck.Program
	plan     *model.Plan
	packages []*typecheck.Exact
	uses     []*Use
}

// hasStubs checks that the sync writes each stub, with nobody's code in it. An edited body would
// answer the calls that the mock refused.
func (v verifier) hasStubs() bool {
	ok := true
	for _, use := range v.uses {
		at := v.folder.project.Place(use.Sites[0])
		switch stub := v.find(use.Stub); {
		case stub == nil && !use.Stub.isAlias:
			use.whyAlias = v.whyMissing(use) // the next attempt asks for the stub through an alias
		case stub == nil && !use.iface.isMadeUp:
			use.iface = use.madeUpInterface() // the alias of a func type has no stub
		case stub == nil:
			use.Leave(at, NoStub, "a sync does not write its stub: %s", cmp.Or(use.whyAlias, v.whyMissing(use)))
		case v.isEdited(use, stub):
			use.Leave(at, NoStub, "%s has an edited body, which would answer calls that the mock does not", use.Stub.Name)
		default:
			continue
		}
		ok = false
	}
	return ok
}

func (v verifier) find(stub *Stub) *types.TypeName {
	for _, pkg := range v.packages {
		home := pkg.Import(stub.Path)
		if home == nil {
			continue
		}
		name, ok := home.Scope().Lookup(stub.Name).(*types.TypeName)
		if ok && v.after.FileAt(name.Pos()).IsStub() {
			return name
		}
	}
	return nil
}

func (v verifier) isEdited(use *Use, stub *types.TypeName) bool {
	for method := range types.NewMethodSet(types.NewPointer(stub.Type())).Methods() {
		receiver := typecheck.TypeName(method.Obj().(*types.Func).Signature().Recv().Type())
		if receiver == nil {
			continue
		}
		name := model.Qualified(receiver.Name(), method.Obj().Name())
		isThat := func(s model.Status) bool {
			return s.State == model.Edited && s.Name == name && filepath.Dir(s.Path) == use.Stub.Dir
		}
		if slices.ContainsFunc(v.plan.Status, isThat) {
			return true
		}
	}
	return false
}

func (v verifier) whyMissing(use *Use) string {
	for _, status := range v.plan.Status {
		if status.State == model.Skipped && status.Name == use.Stub.Of {
			return status.Detail
		}
	}
	for _, note := range v.plan.Notes {
		if note.Level == model.Error && filepath.Dir(note.Path) == use.Stub.Dir {
			return note.Error()
		}
		if note.Code == "no-such-stub" && typecheck.ContainsWord(note.Text, use.Stub.Name) {
			return note.Text
		}
	}
	if v.folder.project.cfg.SettingsFor(v.folder.Dir).OnDemand {
		return "no test would name it, since the mock comes from code that is not a test"
	}
	return `the settings leave it out; with "onDemand": true they would not`
}

// compiles leaves the mocks that the errors are about. Those that it cannot pin on a mock count only
// if no other does, since they may well be gone in the next attempt.
func (v verifier) compiles() bool {
	if v.dropsAliases() {
		return false
	}
	var unexplained []model.Note
	ok := true
	for _, pkg := range v.packages {
		for _, problem := range pkg.Problems {
			blamed := v.blame(pkg, problem.Place)
			if len(blamed) == 0 {
				unexplained = append(unexplained, problem)
			}
			for _, use := range blamed {
				ok = false
				v.leave(use, problem)
			}
		}
	}
	if ok && len(unexplained) > 0 {
		for _, use := range v.uses {
			v.leave(use, unexplained[0])
		}
		return false
	}
	return ok
}

// dropsAliases reports whether the new file of aliases does not compile, as when an import makes a
// cycle. The next attempt then spells out the methods in their place.
func (v verifier) dropsAliases() bool {
	isInAliases := func(problem model.Note) bool { return slices.Contains(v.folder.aliasFiles, problem.Path) }
	if !slices.ContainsFunc(v.packages, func(pkg *typecheck.Exact) bool { return slices.ContainsFunc(pkg.Problems, isInAliases) }) {
		return false
	}
	dropped := false
	for _, use := range v.uses {
		if use.Stub.isAlias && !use.iface.isMadeUp {
			use.iface, dropped = use.madeUpInterface(), true
		}
	}
	return dropped
}

// passesOnlyStubs checks that the runtime gets no old mock, as it would in stub.Verify(helper.Store()).
// That compiles, since the runtime takes an any.
func (v verifier) passesOnlyStubs() bool {
	ok := true
	runtimePath := v.folder.runtimePath()
	for _, pkg := range v.packages {
		for expr := range pkg.Types {
			call, isCall := expr.(*ast.CallExpr)
			if !isCall {
				continue
			}
			callee := rewrite.Callee(pkg.Package, call)
			if !typecheck.IsPackageLevel(callee) || callee.Pkg().Path() != runtimePath {
				continue
			}
			for _, arg := range call.Args {
				if use := v.oldMockOf(pkg.TypeOf(arg)); use != nil && !use.IsLeft() {
					ok = false
					v.leave(use, model.Note{Place: v.after.Place(arg.Pos()), Text: "this is still a " + use.Name})
				}
			}
		}
	}
	return ok
}

// oldMockOf returns the use whose mock a type of the converted code is or points to, or nil.
func (v verifier) oldMockOf(t types.Type) *Use {
	name := typecheck.TypeName(t)
	if name == nil || !name.Pos().IsValid() {
		return nil
	}
	for _, use := range v.uses {
		if name.Name() == use.Name && v.after.Place(name.Pos()).Path == use.File.Path {
			return use
		}
	}
	return nil
}

func (v verifier) leave(use *Use, problem model.Note) {
	// One such helper is the cause of many errors.
	if helper := v.folder.helperOf(use.Mock); helper != nil && typecheck.ContainsWord(problem.Text, use.Name) {
		use.Leave(v.folder.project.Place(helper.Pos()), OutsideTests, "the tests share it with %s, which is not in a test file", helper.Name)
		return
	}
	at := v.folder.project.Place(use.Sites[0])
	for _, old := range v.folder.Files {
		if old.Path == problem.Path {
			text, _ := v.after.Workspace.Read(old.Path)
			at = model.Place{Path: old.Path, Line: edit.OldLine(old.Text(), text, problem.Line)}
		}
	}
	use.Leave(at, WouldBreak, "with %s this would not compile: %s", use.Stub.Name, problem.Text)
}

// blame returns the uses whose stubs occur in the smallest piece of code around an error that has any.
func (v verifier) blame(pkg *typecheck.Exact, at model.Place) []*Use {
	files := v.after.Folder(v.folder.Dir).Files
	i := slices.IndexFunc(files, func(f *typecheck.File) bool { return f.Path == at.Path })
	if i < 0 || files[i].IsBroken() {
		return nil
	}
	var around []ast.Node
	ast.Inspect(files[i].Syntax(), func(n ast.Node) bool {
		holds := n != nil && v.after.Place(n.Pos()).Compare(at) <= 0 && at.Compare(v.after.Place(n.End())) < 0
		if holds {
			around = append(around, n)
		}
		return holds
	})
	for _, node := range slices.Backward(around) {
		if _, isFile := node.(*ast.File); isFile {
			break
		}
		if uses := v.usesIn(pkg, node); len(uses) > 0 {
			return uses
		}
	}
	return nil
}

func (v verifier) usesIn(pkg *typecheck.Exact, node ast.Node) []*Use {
	var found []*Use
	for n := range ast.Preorder(node) {
		id, ok := n.(*ast.Ident)
		if !ok {
			continue
		}
		names := []string{id.Name}
		if t := pkg.TypeOf(id); t != nil && typecheck.TypeName(t) != nil {
			names = append(names, typecheck.TypeName(t).Name())
		}
		for _, use := range v.uses {
			isMeant := slices.Contains(names, use.Stub.Name) || slices.Contains(names, use.Name)
			if isMeant && !slices.Contains(found, use) {
				found = append(found, use)
			}
		}
	}
	return found
}
