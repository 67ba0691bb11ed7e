package parse

import (
	"go/ast"
	"go/token"
	"slices"
	"strings"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/workspace"
	"github.com/autostub/autostub/internal/workspace/goast"
	"github.com/autostub/autostub/internal/workspace/gofile"
	"github.com/autostub/autostub/internal/workspace/platform"
)

// file is a source file, with the syntax that stubs are made from. Function bodies are dropped.
type file struct {
	*model.Source
	folder    *folder
	generated bool
	disowned  bool // it was a stub file
	// hiddenFromHome is set if the settings select it, but the stubs' package cannot see into it.
	hiddenFromHome bool
	packageLine    int
	imports        []workspace.Import
	decls          []*decl
	deferred       *deferredDecls // of a large generated file
}

func (f *file) isExternalTest() bool { return f.Test && strings.HasSuffix(f.Package, "_test") }

// hasInScope reports whether the file's package declares a name at its top level. The external tests
// of a folder are a package of their own.
func (f *file) hasInScope(name string) bool {
	if f.isExternalTest() {
		return f.folder.hasName(f.Package, name)
	}
	return f.folder.declares(name)
}

// decl is a declaration with its syntax.
type decl struct {
	*model.Decl
	file    *file
	ignored bool // it has the ignore marker

	spec      *ast.TypeSpec // of a type
	methods   []*decl       // of an interface literal
	function  *ast.FuncType // of a func or method
	receiver  []string      // the type parameters of a method's receiver
	byPointer bool          // a method's receiver is a pointer
	typ       ast.Expr      // of a var or const, where the syntax shows it
	maker     ast.Expr      // the function whose result a var holds
}

// isAlias reports whether the declaration is of the form type A = B.
func (d *decl) isAlias() bool { return d.spec != nil && d.spec.Assign.IsValid() }

// aliasedName returns the T of type A = T or type A = pkg.T, and "" for any other declaration.
func (d *decl) aliasedName() string {
	if !d.isAlias() {
		return ""
	}
	return goast.EmbeddedName(d.spec.Type)
}

// indexer collects the declarations of one file.
type indexer struct {
	*file
	tree    *gofile.Tree
	markers map[*ast.Comment]*model.Marker
	names   []string
}

// index fills the file in, and returns all the names that it declares.
func (f *file) index(tree *gofile.Tree) []string {
	f.packageLine = tree.Line(tree.Package)
	f.imports = workspace.ImportsOf(tree.Imports)
	if slices.ContainsFunc(f.imports, func(line workspace.Import) bool { return line.Path == "C" }) {
		f.Condition = platform.And(f.Condition, platform.Tag("cgo"))
	}
	x := &indexer{file: f, tree: tree}
	for _, line := range f.imports {
		x.names = append(x.names, model.Imported(line.Assumed().Name))
	}
	if !f.disowned {
		x.findMarkers()
	}
	for _, d := range tree.Decls {
		switch d := d.(type) {
		case *ast.FuncDecl:
			x.function(d)
		case *ast.GenDecl:
			x.group(d)
		}
	}
	return x.names
}

// position is not led astray by //line directives.
func (x *indexer) position(pos token.Pos) token.Position { return x.tree.Lines.PositionFor(pos, false) }

func (x *indexer) add(kind model.Kind, name *ast.Ident, at anchor) *decl {
	position := x.position(name.Pos())
	d := &decl{file: x.file, Decl: &model.Decl{File: x.Source, Kind: kind, Name: name.Name, Line: position.Line, Column: position.Column}}
	d.Markers, d.ignored = x.markersOf(at)
	if len(d.Markers) > 0 {
		d.Compact = at.group != nil || !at.nested && x.isOneLine(at.node)
	}
	if x.Mirrored && x.Markable {
		d.Site = x.site(at)
	}
	x.decls = append(x.decls, d)
	x.Decls = append(x.Decls, d.Decl)
	return d
}

func (x *indexer) function(fn *ast.FuncDecl) {
	kind, owner := model.Func, ""
	if fn.Recv != nil {
		if len(fn.Recv.List) != 1 {
			return
		}
		kind, owner = model.Method, goast.BaseName(fn.Recv.List[0].Type)
	}
	x.names = append(x.names, model.Qualified(owner, fn.Name.Name))
	if fn.Name.Name == "_" {
		return
	}
	d := x.add(kind, fn.Name, anchor{node: fn, doc: fn.Doc})
	d.Owner, d.function = owner, fn.Type
	if fn.Recv != nil {
		receiver := fn.Recv.List[0].Type
		d.receiver = goast.ReceiverParams(receiver)
		d.byPointer = goast.WithoutStar(receiver) != receiver
	}
}

func (x *indexer) group(group *ast.GenDecl) {
	for i, spec := range group.Specs {
		at := anchor{node: group, doc: group.Doc}
		if group.Lparen.IsValid() {
			at = anchor{node: spec, group: group, nested: true}
			if i > 0 {
				at.before = group.Specs[i-1]
			}
		}
		switch spec := spec.(type) {
		case *ast.TypeSpec:
			x.typeSpec(spec, at.with(spec.Doc, spec.Comment))
		case *ast.ValueSpec:
			x.valueSpec(group.Tok, spec, at.with(spec.Doc, spec.Comment))
		}
	}
}

func (x *indexer) typeSpec(spec *ast.TypeSpec, at anchor) {
	x.names = append(x.names, spec.Name.Name)
	if spec.Name.Name == "_" {
		return
	}
	d := x.add(kindOfType(spec), spec.Name, at)
	d.spec = spec
	literal, ok := ast.Unparen(spec.Type).(*ast.InterfaceType)
	if !ok {
		return
	}
	for _, field := range literal.Methods.List {
		if function, ok := field.Type.(*ast.FuncType); ok && len(field.Names) == 1 {
			at := anchor{node: field, nested: true, brace: literal.Methods.Closing}
			method := x.add(model.Method, field.Names[0], at.with(field.Doc, field.Comment))
			method.Owner, method.Interface, method.function = d.Name, d.Decl, function
			d.methods = append(d.methods, method)
		}
	}
}

// kindOfType goes by syntax. Whether a type that is defined by another is an interface is found out later.
func kindOfType(spec *ast.TypeSpec) model.Kind {
	if _, ok := ast.Unparen(spec.Type).(*ast.InterfaceType); ok {
		return model.Interface
	}
	return model.Concrete
}

func (x *indexer) valueSpec(keyword token.Token, spec *ast.ValueSpec, at anchor) {
	kind := model.Var
	if keyword == token.CONST {
		kind = model.Const
	}
	// Generated files have constants by the ten thousand, so values are kept only where they can matter.
	mayMatter := x.Mirrored && !x.generated
	if mayMatter && len(x.markers) == 0 {
		mayMatter = x.folder.settings.Kinds&kind != 0
	}
	for i, name := range spec.Names {
		x.names = append(x.names, name.Name)
		if name.Name == "_" || !mayMatter {
			continue
		}
		d := x.add(kind, name, at)
		d.typ = spec.Type
		if d.typ != nil || len(spec.Values) != len(spec.Names) {
			continue
		}
		d.typ = shownType(spec.Values[i])
		if call, ok := spec.Values[i].(*ast.CallExpr); ok {
			d.maker = call.Fun
		}
	}
}

var literalTypes = map[token.Token]string{
	token.INT: "int", token.FLOAT: "float64", token.IMAG: "complex128", token.CHAR: "rune", token.STRING: "string",
}

// shownType returns the type of a value where its syntax shows it, or nil.
func shownType(value ast.Expr) ast.Expr {
	switch v := ast.Unparen(value).(type) {
	case *ast.BasicLit:
		return ast.NewIdent(literalTypes[v.Kind])
	case *ast.Ident:
		if v.Name == "true" || v.Name == "false" {
			return ast.NewIdent("bool")
		}
	case *ast.FuncLit:
		return v.Type
	case *ast.CompositeLit:
		if array, ok := v.Type.(*ast.ArrayType); ok {
			if _, counted := array.Len.(*ast.Ellipsis); counted {
				return nil // [...]T is no type that a var can be declared with
			}
		}
		return v.Type
	case *ast.UnaryExpr:
		if literal, ok := v.X.(*ast.CompositeLit); ok && v.Op == token.AND && shownType(literal) != nil {
			return &ast.StarExpr{X: literal.Type}
		}
		if _, ok := v.X.(*ast.BasicLit); ok && v.Op == token.SUB {
			return shownType(v.X)
		}
	case *ast.CallExpr:
		if goast.IdentName(v.Fun) == "make" && len(v.Args) > 0 {
			return v.Args[0]
		}
		switch conversion := ast.Unparen(v.Fun).(type) {
		case *ast.ArrayType, *ast.MapType, *ast.ChanType, *ast.FuncType:
			return conversion
		}
	}
	return nil
}
