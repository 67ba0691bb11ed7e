package refactor

import (
	"go/ast"
	"strings"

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

// isTelling reports whether a target's name is rare enough to be looked at wherever it stands.
func (t *target) isTelling() bool { return t.Owner == "" || strings.HasPrefix(t.Old, "On") }

// seedCarriers starts from the owners of the methods and fields, under both names if they are renamed too.
func (s *search) seedCarriers() {
	for _, t := range s.targets {
		if !t.isTelling() {
			s.addCarrier(t.file.folder, carrier{t.Owner, t.role})
		}
	}
	for _, t := range s.targets {
		old, fresh := carrier{t.Old, t.role}, carrier{t.New, t.role}
		if t.Owner == "" && (s.carriers[homed{t.file.folder, old}] || s.carriers[homed{t.file.folder, fresh}]) {
			s.addCarrier(t.file.folder, old)
			s.addCarrier(t.file.folder, fresh)
		}
	}
}

// addCarrier notes a carrier that a folder declares.
func (s *search) addCarrier(d *folder, c carrier) {
	if key := (homed{d, c}); !s.carriers[key] && c.name != "" && c.name != "_" {
		s.carriers[key] = true
		s.unspread = append(s.unspread, key)
	}
}

type homed struct {
	*folder
	carrier
}

// spreadCarriers finds all carriers, and tells each file those that it mentions.
func (s *search) spreadCarriers(files []*file) {
	if len(s.unspread) == 0 {
		return
	}
	inParallel(files, func(f *file) { f.header() })
	audience := map[*folder][]*file{}
	for _, f := range files {
		audience[f.folder] = append(audience[f.folder], f)
		for _, pkg := range f.importPaths() {
			d := s.localFolder(f.folder.module, pkg)
			audience[d] = append(audience[d], f)
		}
	}
	mentions := newWordIndex(audience)
	dependents := map[*file]map[string][]string{}
	for ; len(s.unspread) > 0; s.unspread = s.unspread[1:] {
		next := s.unspread[0]
		for _, f := range mentions.find(next.folder, next.name) {
			if f.carriers[next.carrier] {
				continue
			}
			if f.carriers == nil {
				f.carriers, dependents[f] = map[carrier]bool{}, dependentsIn(s.parse(f))
			}
			f.carriers[next.carrier] = true
			for _, name := range dependents[f][next.name] {
				s.addCarrier(f.folder, carrier{name, next.role})
			}
		}
	}
}

// dependentsIn gives, for each name, the top-level declarations whose types may depend on it.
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
		for _, name := range declaredNames(decl) {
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
func (f *file) carriesIn(decl ast.Decl, r role) bool {
	for n := range ast.Preorder(decl) {
		if id, ok := n.(*ast.Ident); ok && f.carriers[carrier{id.Name, r}] {
			return true
		}
	}
	return false
}

func (f *file) carries(r role) bool {
	for c := range f.carriers {
		if c.role == r {
			return true
		}
	}
	return false
}
