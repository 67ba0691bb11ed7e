package core

import (
	"cmp"
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"go/version"
	"slices"
	"strings"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/refactor/typecheck"
	"github.com/autostub/autostub/internal/workspace/platform"
)

// Folder is a folder whose files may use mocks. Its package and its external tests are converted
// together, since they can pass mocks to each other.
type Folder struct {
	*typecheck.Folder
	Uses []*Use // one for each mock of the tests, in the order of their first sites
	// Outside has the same for the files that are not tests. These are all left.
	Outside []*Use

	project *Project
	// mentions holds, by a mock, the first file that has one of its names.
	mentions   map[*Mock]*typecheck.File
	mentioning []*typecheck.File
	checked    []checkedFile
	uses       map[*Mock]*Use
	// hidesOwnName is set once an external test needs a stub where a variable hides the package's name.
	hidesOwnName bool
	aliasFiles   []string // the paths of those that the latest attempt adds
	rotten       []string // the paths of tests of other builds that do not compile, and use no mock
}

type checkedFile struct {
	*typecheck.File
	pkg *typecheck.Exact
}

// Use is one mock as one folder uses it. It is converted at all of its sites, or at none.
type Use struct {
	*Mock
	// Sites are the places that name the mock's type, its constructor or one of its own members.
	Sites     []token.Pos
	Obstacles []Obstacle
	Stub      *Stub // nil until it is placed

	files    []checkedFile // that have a site
	mockType *types.Named
	iface    *Interface
	// whyAlias says why the interface's own stub has turned out not to serve.
	whyAlias string
}

// Obstacle is a reason why a mock is left as it is in a folder.
type Obstacle struct {
	model.Place
	Kind Kind
	Text string
}

// Kind groups obstacles, for the counts. It completes "3 sites are left because ...".
type Kind string

// The kinds of obstacle.
const (
	NoEqual      Kind = "stubs have no exact equal for a use"
	NoTest       Kind = "no test is in scope"
	DoesNotBuild Kind = "the tests do not compile"
	OutsideTests Kind = "the mock is used outside tests"
	EditedMock   Kind = "the mock was edited by hand"
	StaleMock    Kind = "the mock is out of date"
	NoStub       Kind = "no stub can stand for the mock"
	WouldBreak   Kind = "the result would not compile"
)

// IsLeft reports whether the mock stays as it is in the folder.
func (u *Use) IsLeft() bool { return len(u.Obstacles) > 0 }

// Leave adds an obstacle.
func (u *Use) Leave(at model.Place, kind Kind, format string, args ...any) {
	obstacle := Obstacle{at, kind, fmt.Sprintf(format, args...)}
	if !slices.Contains(u.Obstacles, obstacle) {
		u.Obstacles = append(u.Obstacles, obstacle)
	}
}

// Converting returns the uses that no obstacle has been found for.
func (d *Folder) Converting() []*Use {
	return slices.DeleteFunc(slices.Clone(d.Uses), (*Use).IsLeft)
}

// Keeps returns the mocks that the folder may still need. One that was not checked keeps all that it mentions.
func (d *Folder) Keeps() []*Mock {
	var kept []*Mock
	if d.uses == nil {
		for m := range d.mentions {
			kept = append(kept, m)
		}
	}
	for _, use := range slices.Concat(d.Uses, d.Outside) {
		if use.IsLeft() {
			kept = append(kept, use.Mock)
		}
	}
	return kept
}

func (d *Folder) mention(f *typecheck.File, mocks []*Mock) {
	if d.mentions == nil {
		d.mentions = map[*Mock]*typecheck.File{}
	}
	d.mentioning = append(d.mentioning, f)
	for _, m := range mocks {
		d.mentions[m] = cmp.Or(d.mentions[m], f)
	}
}

// Check type-checks the folders, finds the uses in them, and picks a stub for each.
func (p *Project) Check(folders []*Folder) {
	byFolder := map[*typecheck.Folder]*Folder{}
	for _, d := range folders {
		byFolder[d.Folder] = d
		d.uses = map[*Mock]*Use{}
		for _, f := range d.Files {
			if p.isOwnTest(f) || slices.Contains(d.mentioning, f) {
				f.FocusAll()
			}
		}
	}
	problems := map[*Folder][]model.Note{}
	for _, group := range p.Groups(func(*typecheck.File) []*typecheck.File { return nil }) {
		d := byFolder[group.Files[0].Folder]
		pkg := p.CheckExact(group)
		if group.Build != platform.Default && len(pkg.Problems) > 0 && !d.usesMocks(group, pkg) {
			// Tests under a tag or for another system can rot unseen. They need not hold back the others.
			for _, f := range group.Files {
				d.rotten = append(d.rotten, f.Path)
			}
			continue
		}
		problems[d] = append(problems[d], pkg.Problems...)
		for _, f := range group.Files {
			d.checked = append(d.checked, checkedFile{f, pkg})
		}
	}
	for _, d := range folders {
		d.findUses()
		if len(problems[d]) > 0 {
			d.leaveBroken(problems[d][0])
			continue
		}
		for _, use := range d.Uses {
			d.admit(use)
		}
	}
	p.noteSharedInterfaces(folders)
}

// isOwnTest reports whether a file is a test that some build compiles, and holds no mocks.
func (p *Project) isOwnTest(f *typecheck.File) bool {
	return f.IsTest() && !p.IsMockFile(f.Path) && !platform.Ignored(f.Head().Condition)
}

func (d *Folder) usesMocks(group typecheck.Group, pkg *typecheck.Exact) bool {
	for _, f := range group.Files {
		if slices.Contains(d.mentioning, f) {
			return true
		}
		for n := range ast.Preorder(f.Syntax()) {
			if m, _ := d.project.siteAt(pkg.Package, n); m != nil {
				return true
			}
		}
	}
	return false
}

func (d *Folder) useOf(m *Mock) *Use {
	if d.uses[m] == nil {
		d.uses[m] = &Use{Mock: m}
		d.Uses = append(d.Uses, d.uses[m])
	}
	return d.uses[m]
}

func (d *Folder) findUses() {
	for _, f := range d.checked {
		for n := range ast.Preorder(f.Syntax()) {
			m, id := d.project.siteAt(f.pkg.Package, n)
			if m == nil {
				continue
			}
			if !f.IsTest() {
				d.addOutside(m, id.Pos())
				continue
			}
			use := d.useOf(m)
			use.Sites = append(use.Sites, id.Pos())
			if !slices.Contains(use.files, f) {
				use.files = append(use.files, f)
			}
		}
	}
}

func (d *Folder) addOutside(m *Mock, site token.Pos) {
	i := slices.IndexFunc(d.Outside, func(use *Use) bool { return use.Mock == m })
	if i >= 0 {
		d.Outside[i].Sites = append(d.Outside[i].Sites, site)
		return
	}
	use := &Use{Mock: m, Sites: []token.Pos{site}}
	use.Leave(d.project.Place(site), OutsideTests, "it is used outside a test file, where a stub has no test to report to")
	d.Outside = append(d.Outside, use)
}

// siteAt returns the mock of which a node names the type, the constructor or a member that the
// interface lacks, and the identifier that does so.
func (p *Project) siteAt(pkg typecheck.Package, n ast.Node) (*Mock, *ast.Ident) {
	switch n := n.(type) {
	case *ast.Ident:
		obj := pkg.Uses[n]
		m := p.owner(obj)
		if m != nil && (typecheck.IsPackageLevel(obj) || isFieldOf(m, obj)) {
			return m, n
		}
	case *ast.SelectorExpr:
		selection := pkg.Selections[n]
		m := p.selectedMock(selection)
		isOwnMember := m != nil && !slices.Contains(m.Methods, n.Sel.Name)
		// A field of the mock itself is found as an identifier, which it also is in a literal.
		if isOwnMember && !isFieldOf(m, selection.Obj()) {
			return m, n.Sel
		}
	}
	return nil, nil
}

func isFieldOf(m *Mock, obj types.Object) bool {
	fields, ok := m.Spec.Type.(*ast.StructType)
	if v, isVar := obj.(*types.Var); !ok || !isVar || !v.IsField() {
		return false
	}
	return slices.ContainsFunc(fields.Fields.List, func(field *ast.Field) bool {
		isEmbedded := len(field.Names) == 0
		return Holds(field, obj.Pos()) && (isEmbedded || obj.Pos() < field.Type.Pos())
	})
}

// selectedMock returns the mock whose member a selector reaches, also through embedded fields.
func (p *Project) selectedMock(selection *types.Selection) *Mock {
	if selection == nil {
		return nil
	}
	t := selection.Recv()
	path := selection.Index()
	for i, index := range path {
		if m := p.mockOfType(t); m != nil {
			return m
		}
		fields, ok := typecheck.Pointee(t).Underlying().(*types.Struct)
		if !ok || i == len(path)-1 {
			return nil
		}
		t = fields.Field(index).Type()
	}
	return nil
}

// mockOfType returns the mock that a type is or points to.
func (p *Project) mockOfType(t types.Type) *Mock {
	if t == nil {
		return nil
	}
	named, ok := types.Unalias(typecheck.Pointee(t)).(*types.Named)
	if !ok {
		return nil
	}
	if m := p.owner(named.Obj()); m != nil && m.Name == named.Obj().Name() {
		return m
	}
	return nil
}

// leaveBroken leaves all that a folder mentions, since errors can hide uses.
func (d *Folder) leaveBroken(problem model.Note) {
	mocks := make([]*Mock, 0, len(d.mentions))
	for m := range d.mentions {
		mocks = append(mocks, m)
	}
	slices.SortFunc(mocks, func(a, b *Mock) int { return strings.Compare(a.Name, b.Name) })
	for _, m := range mocks {
		d.useOf(m)
	}
	for _, use := range d.Uses {
		use.Leave(problem.Place, DoesNotBuild, "%s", problem.Text)
	}
}

// admit looks for the obstacles that do not depend on the generator.
func (d *Folder) admit(use *Use) {
	p := d.project
	first := p.Place(use.Sites[0])
	for _, f := range use.files {
		at := p.Place(use.firstSiteIn(f.File))
		switch {
		case f.Linked:
			use.Leave(at, NoEqual, "this file is a symbolic link, which autostub does not write to")
		case f.Head().Generated:
			use.Leave(at, NoEqual, "this file is generated, so a change to it would not last")
		}
	}
	d.checkAssertions(use)
	switch {
	case use.Problem != "":
		use.Leave(p.Place(cmp.Or(use.ProblemAt, use.Spec.Pos())), EditedMock, "%s", use.Problem)
	case d.Module == nil:
		use.Leave(first, NoStub, "the folder is in no module, so it cannot import the runtime")
	case version.Compare(d.Module.GoVersion, "go1.18") < 0:
		use.Leave(first, NoStub, "stub.New is generic: raise the go line of go.mod to 1.18 or later")
	case p.cfg.SettingsFor(d.Dir).Runtime == "":
		use.Leave(first, NoStub, `the key "runtime" asks for plain stubs, which a test cannot program`)
	default:
		use.iface = d.findInterface(use)
	}
}

func (u *Use) firstSiteIn(f *typecheck.File) token.Pos {
	syntax := f.Syntax()
	i := slices.IndexFunc(u.Sites, func(pos token.Pos) bool { return syntax.FileStart <= pos && pos < syntax.FileEnd })
	return u.Sites[i]
}
