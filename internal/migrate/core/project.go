package core

import (
	"go/ast"
	"go/token"
	"go/types"
	"iter"
	"slices"
	"sort"
	"strings"
	"sync"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/refactor/typecheck"
	"github.com/autostub/autostub/internal/workspace"
	"github.com/autostub/autostub/internal/workspace/goast"
)

// Project is a project's old mocks, and the folders that may use them.
type Project struct {
	*typecheck.Program
	MockFiles []*MockFile
	Users     []*Folder // in the order of the walk

	cfg    *model.Config
	byPath map[string]*MockFile
	// typesNamed lists, by a type's name in lower case, the folders that declare such a type.
	typesNamed func() map[string][]*typecheck.Folder
}

// MockFile is a file that a generator wrote.
type MockFile struct {
	*typecheck.File
	Translator *Translator
	Mocks      []*Mock
	// HasOtherCode is set if a declaration belongs to no mock, so that the file must stay.
	HasOtherCode bool

	owners []*Mock // for each top-level declaration; nil for imports and other code
}

// Load finds the mocks under cfg.Root. It type-checks nothing yet.
func Load(cfg *model.Config, translators []*Translator) *Project {
	p := &Project{Program: typecheck.Load(cfg), cfg: cfg, byPath: map[string]*MockFile{}}
	p.typesNamed = sync.OnceValue(p.indexTypes)
	for _, f := range p.Files {
		if file := readMockFile(f, translators); file != nil {
			p.MockFiles = append(p.MockFiles, file)
			p.byPath[f.Path] = file
		}
	}
	p.findUsers()
	return p
}

// IsMockFile reports whether a generator of mocks wrote a file.
func (p *Project) IsMockFile(path string) bool { return p.byPath[path] != nil }

func readMockFile(f *typecheck.File, translators []*Translator) *MockFile {
	if f.Head().Kind != workspace.Source && f.Head().Kind != workspace.Test {
		return nil
	}
	head, _, _ := strings.Cut(f.Text(), "\npackage ")
	for _, translator := range translators {
		if !translator.Header.MatchString(head) || f.IsBroken() || !hasHeader(f.Syntax(), translator) {
			continue
		}
		file := &MockFile{File: f, Translator: translator, Mocks: translator.Find(f.Syntax())}
		if len(file.Mocks) > 0 {
			file.assignOwners()
			return file
		}
	}
	return nil
}

func hasHeader(file *ast.File, translator *Translator) bool {
	for _, group := range file.Comments {
		for _, comment := range group.List {
			if comment.Pos() < file.Package && translator.Header.MatchString(comment.Text) {
				return true
			}
		}
	}
	return false
}

// assignOwners gives each declaration to a mock. A method goes with its type. A helper type goes
// with the declaration that mentions it, and a func or a var with the type that it mentions.
func (file *MockFile) assignOwners() {
	specs := map[string]*ast.TypeSpec{}
	for _, spec := range Types(file.Syntax()) {
		specs[spec.Name.Name] = spec
	}
	methods := Methods(file.Syntax())
	ownerOfType := map[string]*Mock{}
	for _, m := range file.Mocks {
		m.Translator, m.File, m.Spec = file.Translator, file.File, specs[m.Name]
		ownerOfType[m.Name] = m
	}
	for _, m := range file.Mocks {
		m.declared = []string{m.Name}
		for i := 0; i < len(m.declared); i++ {
			parts := []ast.Node{specs[m.declared[i]]}
			for _, method := range methods[m.declared[i]] {
				parts = append(parts, method.Type)
			}
			for _, name := range NamesIn(parts...) {
				if specs[name] != nil && ownerOfType[name] == nil {
					ownerOfType[name] = m
					m.declared = append(m.declared, name)
				}
			}
		}
	}

	for _, decl := range file.Syntax().Decls {
		owner := ownerOfDecl(decl, ownerOfType)
		file.owners = append(file.owners, owner)
		fn, isFunc := decl.(*ast.FuncDecl)
		if owner != nil && isFunc && fn.Recv == nil {
			owner.declared = append(owner.declared, fn.Name.Name)
		}
		if owner == nil && !isImport(decl) {
			file.HasOtherCode = true
		}
	}
}

func ownerOfDecl(decl ast.Decl, ownerOfType map[string]*Mock) *Mock {
	mentions := []ast.Node{decl}
	if fn, ok := decl.(*ast.FuncDecl); ok {
		if fn.Recv != nil {
			return ownerOfType[goast.ReceiverType(fn)]
		}
		mentions = []ast.Node{fn.Type}
	}
	names := NamesIn(mentions...)
	for _, name := range names {
		if owner := ownerOfType[name]; owner != nil {
			return owner
		}
	}
	for _, name := range names {
		// Old versions of mockery name the parameter type of a constructor after that.
		if _, mock, found := strings.Cut(name, "TestingTNew"); found {
			return ownerOfType[mock]
		}
		// Old versions of moq have a variable such as lockStoreMockGet for each method.
		for end := len(name); end > len("lock") && strings.HasPrefix(name, "lock"); end-- {
			if owner := ownerOfType[name[len("lock"):end]]; owner != nil {
				return owner
			}
		}
	}
	return nil
}

func isImport(decl ast.Decl) bool {
	group, ok := decl.(*ast.GenDecl)
	return ok && group.Tok == token.IMPORT
}

// NamesIn returns the identifiers of some code, but for those after a dot.
func NamesIn(nodes ...ast.Node) []string {
	var names []string
	for _, node := range nodes {
		ast.PreorderStack(node, nil, func(n ast.Node, stack []ast.Node) bool {
			id, ok := n.(*ast.Ident)
			if !ok {
				return true
			}
			if len(stack) == 0 || !isSelected(id, stack[len(stack)-1]) {
				names = append(names, id.Name)
			}
			return true
		})
	}
	return names
}

func isSelected(id *ast.Ident, parent ast.Node) bool {
	selector, ok := parent.(*ast.SelectorExpr)
	return ok && selector.Sel == id
}

// owner returns the mock that an object belongs to: its type, a member, the constructor, a helper
// type or a member of that. It goes by position, since one declaration is an object of its own in
// each package that is checked.
func (p *Project) owner(obj types.Object) *Mock {
	if name, ok := obj.(*types.TypeName); ok && name == nil {
		return nil // as typecheck.TypeName returns for a type without a name
	}
	if obj == nil || p.Fset.File(obj.Pos()) == nil {
		return nil
	}
	file := p.byPath[p.Fset.File(obj.Pos()).Name()]
	if file == nil {
		return nil
	}
	decls := file.Syntax().Decls
	i := sort.Search(len(decls), func(i int) bool { return decls[i].End() > obj.Pos() })
	if i == len(decls) {
		return nil
	}
	return file.owners[i]
}

// findUsers lists the folders that have a file with the name of a mock that they can reach.
func (p *Project) findUsers() {
	named := map[string][]*Mock{}
	for _, file := range p.MockFiles {
		for _, m := range file.Mocks {
			for _, name := range m.declared {
				named[name] = append(named[name], m)
			}
		}
	}
	byFolder := map[*typecheck.Folder]*Folder{}
	for _, f := range p.Files {
		if p.IsMockFile(f.Path) || f.Head().Kind == workspace.RuntimeFile {
			continue
		}
		mentioned := p.mentionedIn(f, named)
		if len(mentioned) == 0 {
			continue
		}
		if byFolder[f.Folder] == nil {
			byFolder[f.Folder] = &Folder{Folder: f.Folder, project: p}
			p.Users = append(p.Users, byFolder[f.Folder])
		}
		byFolder[f.Folder].mention(f, mentioned)
		if !f.IsTest() {
			noteOutside(f, mentioned)
		}
	}
}

// mentionedIn returns the mocks whose names are in the code of a file, and whose package it is in or imports.
func (p *Project) mentionedIn(f *typecheck.File, named map[string][]*Mock) []*Mock {
	imports := f.ImportPaths()
	mocksNamedBy := func(words iter.Seq[string]) (mocks []*Mock) {
		for word := range words {
			for _, m := range named[word] {
				isReachable := m.File.Folder == f.Folder || slices.Contains(imports, m.File.Folder.ImportPath())
				if isReachable && !slices.Contains(mocks, m) {
					mocks = append(mocks, m)
				}
			}
		}
		return mocks
	}
	// Most files are ruled out without being parsed.
	mocks := mocksNamedBy(typecheck.Words(f.Text()))
	if len(mocks) == 0 || f.IsBroken() {
		return mocks
	}
	return mocksNamedBy(identifiers(f.Syntax()))
}

func identifiers(file *ast.File) iter.Seq[string] {
	return func(yield func(string) bool) {
		for n := range ast.Preorder(file) {
			if id, ok := n.(*ast.Ident); ok && !yield(id.Name) {
				return
			}
		}
	}
}
