package stubfile

import (
	"go/ast"
	"go/token"
	"slices"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/workspace/goast"
)

// use is an identifier in a person's code.
type use struct {
	kind          model.RefKind
	ident, member *ast.Ident
	on            *model.TypePath
}

// binding is a name that a person's code or its signature declares.
type binding struct {
	bound    bool       // by the signature
	variable *ast.Ident // set for a local variable, which Go wants read
	reads    []token.Pos
	typ      shownType
}

// walker follows Go's scopes through a person's code, to tell what each identifier refers to.
type walker struct {
	*reader
	// scopes holds the names in force, innermost last.
	scopes   []map[string]*binding
	receiver string
	inner    int // how many function literals deep it is

	uses      []use
	returns   []*ast.ReturnStmt
	locals    map[string]bool
	variables []*binding
}

func (r *reader) newWalker() *walker {
	return &walker{reader: r, scopes: []map[string]*binding{{}}, locals: map[string]bool{}}
}

// bindAll declares names of the signature.
func (w *walker) bindAll(names []string) {
	for _, name := range names {
		w.scopes[0][name] = &binding{bound: true}
	}
}

func (w *walker) bindParams(list *ast.FieldList) {
	goast.EachField(list, func(name string, field *ast.Field) {
		w.scopes[0][name] = &binding{bound: true, typ: shownType{spelled: field.Type}}
	})
}

func (w *walker) bindTypeParams(receiver *ast.FieldList, signature *ast.FuncType) {
	if receiver.NumFields() > 0 {
		w.bindAll(goast.ReceiverParams(receiver.List[0].Type))
	}
	w.bindAll(goast.FieldNames(signature.TypeParams))
}

// declare adds a name to the innermost scope. It returns nil for one that the scope has already.
func (w *walker) declare(name string, typ shownType) *binding {
	scope := w.scopes[len(w.scopes)-1]
	if name == "" || name == "_" || scope[name] != nil {
		return nil
	}
	scope[name] = &binding{typ: typ}
	w.locals[name] = true
	return scope[name]
}

func (w *walker) declareVariable(name *ast.Ident, typ shownType) {
	if b := w.declare(name.Name, typ); b != nil {
		b.variable = name
		w.variables = append(w.variables, b)
	}
}

func (w *walker) scoped(do func()) {
	w.scopes = append(w.scopes, map[string]*binding{})
	do()
	w.scopes = w.scopes[:len(w.scopes)-1]
}

// lookUp returns nil for a name that is declared outside the code.
func (w *walker) lookUp(name string) *binding {
	for _, scope := range slices.Backward(w.scopes) {
		if b := scope[name]; b != nil {
			return b
		}
	}
	return nil
}

// name records a use of a bare name. One that the code declares itself never has to change, so only
// its reads count.
func (w *walker) name(ident *ast.Ident, isRead bool) {
	b := w.lookUp(ident.Name)
	switch {
	case b == nil && ident.Name != "_":
		w.uses = append(w.uses, use{kind: model.Free, ident: ident})
	case b == nil:
	case b.bound:
		w.uses = append(w.uses, use{kind: model.Bound, ident: ident})
	case isRead:
		b.reads = append(b.reads, ident.Pos())
	}
}
