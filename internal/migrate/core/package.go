package core

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ast/inspector"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/refactor/rewrite"
	"github.com/autostub/autostub/internal/refactor/typecheck"
)

// Package is one attempt to convert the tests of a folder, internal and external ones together.
//
// Files that are built under different tags are checked apart, and an external test sees its own
// copy of the package. So to tell that two objects are one, compare their positions.
type Package struct {
	Files []*File // the test files

	folder     *Folder
	converting map[*Mock]*Use
	blocked    bool      // another attempt is needed
	current    token.Pos // of the node that is being rewritten
	mentions   map[token.Pos][]Mention
}

// Mention is an identifier that refers to an object, or declares it.
type Mention struct {
	File *File
	At   inspector.Cursor
}

// Convert returns the changes that convert a folder, less the mocks that meet an obstacle.
func (d *Folder) Convert() []model.Change {
	for uses := d.Converting(); len(uses) > 0; uses = d.Converting() {
		p := d.newPackage(uses)
		aliases := d.placeStubs(uses)
		p.rewrite(uses)
		changes := p.finish()
		if !p.blocked {
			return append(changes, aliases...)
		}
	}
	return nil
}

func (d *Folder) newPackage(uses []*Use) *Package {
	p := &Package{folder: d, converting: map[*Mock]*Use{}}
	for _, use := range uses {
		p.converting[use.Mock] = use
	}
	for _, f := range d.checked {
		if f.IsTest() && !f.IsStub() && !f.Linked {
			p.Files = append(p.Files, &File{
				File:    rewrite.New(d.project.Program, f.pkg.Package, f.File),
				Package: p,
				Root:    inspector.New([]*ast.File{f.Syntax()}).Root(),
			})
		}
	}
	return p
}

func (p *Package) rewrite(uses []*Use) {
	// Tests come in every form. One that trips a translator must not cost the other folders their migration.
	p.current = uses[0].Sites[0]
	defer func() {
		if cause := recover(); cause != nil {
			p.BlockAll(nil, p.current, NoEqual, "autostub has a bug that this code brings out; please report it: %v", cause)
		}
	}()
	var translators []*Translator
	rewriters := []Rewriter{(*File).renameMock}
	for _, use := range uses {
		if !slices.Contains(translators, use.Translator) {
			translators = append(translators, use.Translator)
			rewriters = append(rewriters, use.Translator.Start(p))
		}
	}
	rewriters = append(rewriters, (*File).restoreComments)
	for _, f := range p.Files {
		f.walk(f.Root, rewriters)
	}
	// Once something is blocked, its other sites are unconverted for that reason alone.
	if p.blocked {
		return
	}
	for _, use := range uses {
		for _, site := range use.Sites {
			if f := p.FileAt(site); f != nil && !f.isRewritten(site) {
				p.Block(use.Mock, site, NoEqual, "stubs have nothing like %s", f.wordAt(site))
			}
		}
	}
}

func (p *Package) finish() []model.Change {
	if p.blocked {
		return nil
	}
	var changes []model.Change
	for _, f := range p.Files {
		old := f.File.File.Text()
		text, err := f.Finish()
		if err != nil {
			p.BlockAll(nil, f.Syntax().Package, WouldBreak, "the converted file would not parse: %v", err)
			return nil
		}
		if text != old {
			changes = append(changes, model.Change{Path: f.Path, Old: []byte(old), New: []byte(text)})
		}
	}
	return changes
}

// Converts reports whether this attempt converts a mock, which may be nil.
func (p *Package) Converts(m *Mock) bool { return p.converting[m] != nil }

// Mocks returns the mocks of a translator that this attempt converts, and those that the folder goes on using.
func (p *Package) Mocks(translator *Translator) (converting, left []*Mock) {
	for _, use := range p.folder.Uses {
		switch {
		case use.Translator != translator:
		case p.Converts(use.Mock):
			converting = append(converting, use.Mock)
		default:
			left = append(left, use.Mock)
		}
	}
	return converting, left
}

// Block leaves a mock as it is in the folder. The text continues "MockStore is left as it is: ".
// Go on rewriting afterwards, so that one run names every obstacle.
func (p *Package) Block(m *Mock, at token.Pos, kind Kind, format string, args ...any) {
	if use := p.converting[m]; use != nil {
		p.blocked = true
		use.Leave(p.folder.project.Place(at), kind, format, args...)
	}
}

// BlockAll is [Package.Block] for all the mocks of a translator, or with nil for those of all.
func (p *Package) BlockAll(translator *Translator, at token.Pos, kind Kind, format string, args ...any) {
	for _, use := range p.folder.Uses {
		if translator == nil || use.Translator == translator {
			p.Block(use.Mock, at, kind, format, args...)
		}
	}
}

// MockOf returns the mock that a type is or points to, or nil. It need not be one that is converted.
func (p *Package) MockOf(t types.Type) *Mock { return p.folder.project.mockOfType(t) }

// Owner returns the mock that an object of a generated file belongs to, or nil. That covers its
// constructor, its members, its helper types such as a recorder, and their members.
func (p *Package) Owner(obj types.Object) *Mock { return p.folder.project.owner(obj) }

// FileAt returns the test file that holds a position, or nil.
func (p *Package) FileAt(pos token.Pos) *File {
	for _, f := range p.Files {
		if syntax := f.Syntax(); syntax.FileStart <= pos && pos < syntax.FileEnd {
			return f
		}
	}
	return nil
}

// Mentions returns the identifiers of the tests that declare or use an object, in source order.
func (p *Package) Mentions(obj types.Object) []Mention {
	if p.mentions == nil {
		p.mentions = map[token.Pos][]Mention{}
		for _, f := range p.Files {
			for at := range f.Root.Preorder((*ast.Ident)(nil)) {
				if found := f.Pkg.ObjectOf(at.Node().(*ast.Ident)); found != nil && found.Pos().IsValid() {
					p.mentions[found.Pos()] = append(p.mentions[found.Pos()], Mention{f, at})
				}
			}
		}
	}
	if obj == nil {
		return nil
	}
	return p.mentions[obj.Pos()]
}

// Signature returns the signature of a mock's method, with the type arguments that t has. t is the
// type of the mock, of a pointer to it, or of what embeds it. The result is nil if there is no such method.
func (p *Package) Signature(t types.Type, method string) *types.Signature {
	var home *types.Package
	if name := typecheck.TypeName(types.Unalias(t)); name != nil {
		home = name.Pkg()
	}
	obj, _, _ := types.LookupFieldOrMethod(t, true, home, method)
	if fn, ok := obj.(*types.Func); ok {
		return fn.Signature()
	}
	return nil
}
