package rename

import (
	"go/ast"
	"slices"
	"strings"

	"github.com/autostub/autostub/internal/refactor/typecheck"
	"github.com/autostub/autostub/internal/workspace/goast"
)

// A name such as Close is in half the files of a module, and type-checking them all takes seconds.
// But code can reach a type's method only through a carrier: the type itself, or a top-level
// declaration whose type mentions a carrier. Those are found by name, which errs on the safe side.

// carrier is a top-level name that can lead to the owner of a target with this role.
type carrier struct {
	name string
	role role
}

// hasDistinctiveName reports whether a target's name is rare enough to be looked at wherever it stands.
func (t *target) hasDistinctiveName() bool { return t.Owner == "" || strings.HasPrefix(t.Old, "On") }

// seedCarriers starts from the owners of the methods and fields, under both names if they are renamed too.
func (s *search) seedCarriers() {
	for _, t := range s.targets {
		if !t.hasDistinctiveName() {
			s.addCarrier(t.file.Folder, carrier{t.Owner, t.role})
		}
	}
	for _, t := range s.targets {
		old, fresh := carrier{t.Old, t.role}, carrier{t.New, t.role}
		isCarrier := s.carriers[homed{t.file.Folder, old}] || s.carriers[homed{t.file.Folder, fresh}]
		if t.Owner == "" && isCarrier {
			s.addCarrier(t.file.Folder, old)
			s.addCarrier(t.file.Folder, fresh)
		}
	}
}

// addCarrier notes a carrier that a folder declares.
func (s *search) addCarrier(d *typecheck.Folder, c carrier) {
	if key := (homed{d, c}); !s.carriers[key] && c.name != "" && c.name != "_" {
		s.carriers[key] = true
		s.unspread = append(s.unspread, key)
	}
}

type homed struct {
	folder *typecheck.Folder
	carrier
}

// spreadCarriers finds all carriers, and tells each file those that it mentions.
func (s *search) spreadCarriers(files []*typecheck.File) {
	if len(s.unspread) == 0 {
		return
	}
	audience := map[*typecheck.Folder][]*typecheck.File{}
	for _, f := range files {
		audience[f.Folder] = append(audience[f.Folder], f)
		for _, pkg := range f.ImportPaths() {
			d := s.LocalFolder(f.Folder.Module, pkg)
			audience[d] = append(audience[d], f)
		}
	}
	mentions := newWordIndex(audience)
	dependents := map[*typecheck.File]map[string][]string{}
	for ; len(s.unspread) > 0; s.unspread = s.unspread[1:] {
		next := s.unspread[0]
		for _, f := range mentions.find(next.folder, next.name) {
			if s.mentioned[f][next.carrier] {
				continue
			}
			if s.mentioned[f] == nil {
				s.mentioned[f], dependents[f] = map[carrier]bool{}, dependentsIn(f.Syntax())
			}
			s.mentioned[f][next.carrier] = true
			for _, name := range dependents[f][next.name] {
				s.addCarrier(f.Folder, carrier{name, next.role})
			}
		}
	}
}

// dependentsIn returns, for each name, the top-level declarations whose types may depend on it.
// A method counts as a part of its type.
func dependentsIn(syntax *ast.File) map[string][]string {
	dependents := map[string][]string{}
	add := func(name string, root ast.Node) {
		ast.Inspect(root, func(n ast.Node) bool {
			if id, ok := n.(*ast.Ident); ok {
				dependents[id.Name] = append(dependents[id.Name], name)
			}
			_, isBody := n.(*ast.BlockStmt)
			return !isBody
		})
	}
	for _, decl := range syntax.Decls {
		for _, name := range typecheck.DeclaredNames(decl) {
			if fn, ok := decl.(*ast.FuncDecl); ok && fn.Recv != nil {
				add(goast.ReceiverType(fn), fn.Type)
			} else {
				add(name.Name, decl)
			}
		}
	}
	return dependents
}

// carriesIn reports whether a declaration of a file mentions a carrier of a role.
func (s *search) carriesIn(f *typecheck.File, decl ast.Decl, r role) bool {
	for n := range ast.Preorder(decl) {
		if id, ok := n.(*ast.Ident); ok && s.mentioned[f][carrier{id.Name, r}] {
			return true
		}
	}
	return false
}

// carriedBy returns a func that reports whether a file mentions a carrier of a role.
func (s *search) carriedBy(f *typecheck.File) func(role) bool {
	return func(r role) bool {
		for c := range s.mentioned[f] {
			if c.role == r {
				return true
			}
		}
		return false
	}
}

// wordIndex finds the files of a group that have a word. It reads a file once, when its group is first asked for.
type wordIndex struct {
	groups  map[*typecheck.Folder][]*typecheck.File
	members map[*typecheck.Folder]map[*typecheck.File]bool
	indexed map[*typecheck.File]bool
	files   map[string][]*typecheck.File
}

func newWordIndex(groups map[*typecheck.Folder][]*typecheck.File) *wordIndex {
	return &wordIndex{
		groups:  groups,
		members: map[*typecheck.Folder]map[*typecheck.File]bool{},
		indexed: map[*typecheck.File]bool{},
		files:   map[string][]*typecheck.File{},
	}
}

func (x *wordIndex) find(group *typecheck.Folder, word string) []*typecheck.File {
	if x.members[group] == nil {
		x.members[group] = map[*typecheck.File]bool{}
		for _, f := range x.groups[group] {
			x.members[group][f] = true
			x.add(f)
		}
	}
	return slices.DeleteFunc(slices.Clone(x.files[word]), func(f *typecheck.File) bool { return !x.members[group][f] })
}

func (x *wordIndex) add(f *typecheck.File) {
	if x.indexed[f] {
		return
	}
	x.indexed[f] = true
	for word := range typecheck.Words(f.Code()) {
		if known := x.files[word]; len(known) == 0 || known[len(known)-1] != f {
			x.files[word] = append(known, f)
		}
	}
}
