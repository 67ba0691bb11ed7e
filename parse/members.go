package parse

import (
	"fmt"
	"go/ast"
	"go/types"
	"slices"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/workspace/goast"
	"github.com/autostub/autostub/internal/workspace/platform"
)

// route is the way from a type to one that it embeds.
type route struct {
	// needs holds the conditions of the files on the way, and given what holds wherever the
	// outermost type compiles.
	needs, given []platform.Condition
	// id tells apart the embedded fields of one depth; twice is set where two lead to one type.
	id    int
	twice bool
}

func (w route) through(d *decl, variants []*decl) route {
	if d.File.Condition == nil {
		return w
	}
	var each []platform.Condition
	for _, variant := range variants {
		each = append(each, variant.File.Condition)
	}
	w.needs = append(slices.Clip(w.needs), d.File.Condition)
	w.given = append(slices.Clip(w.given), platform.Or(each...))
	return w
}

// candidate is a method or field, before the rules of promotion are applied.
type candidate struct {
	route
	depth    int
	method   *decl // nil for a field, and for a method of an interface without a name
	typ      typed // a field's type, or a method's function type
	isMethod bool
	embedded bool
}

// embedding is an embedded field that is yet to be looked into.
type embedding struct {
	route
	typ typed
}

// shape is all that can be told of a type from its definition.
type shape struct {
	names   []string // of its members, as they were found
	members map[string][]candidate
	embeds  []typed // what its own definition embeds

	isInterface, isOther bool // both, if that differs by platform
	isConstraint         bool
	function             typed  // if it is a func type
	unresolved           string // what could not be found, and what to do about it
}

// explorer walks a type's definition and then its embedded fields, depth by depth.
type explorer struct {
	*resolver
	shape
	depth   int
	next    []embedding
	visited map[*decl]bool // in the embedded field at hand
}

func (r *resolver) shapeOf(d *decl, params []string) *shape {
	x := &explorer{resolver: r, visited: map[*decl]bool{}}
	x.members = map[string][]candidate{}
	var args []typed
	for _, name := range params {
		args = append(args, typed{param: name})
	}
	start := route{needs: []platform.Condition{d.File.Condition}, given: []platform.Condition{d.File.Condition}}
	x.declared(d, args, nil, start, step{methods: true, top: true})
	seen := map[*decl]bool{d: true}
	for len(x.next) > 0 {
		level := x.distinct(x.next, seen)
		x.next = nil
		x.depth++
		for _, field := range level {
			clear(x.visited)
			x.definition(field.typ, field.route, step{methods: true})
		}
	}
	if x.isInterface {
		x.dropMethodsWithBodies()
	}
	return &x.shape
}

// dropMethodsWithBodies is for a struct that is being turned into an interface: its old methods still parse.
func (s *shape) dropMethodsWithBodies() {
	s.names = slices.DeleteFunc(s.names, func(name string) bool {
		s.members[name] = slices.DeleteFunc(s.members[name], func(c candidate) bool { return c.method != nil && c.method.Interface == nil })
		if len(s.members[name]) > 0 {
			return false
		}
		delete(s.members, name)
		return true
	})
}

// distinct drops the fields whose type was met at a smaller depth, and merges those that share one.
func (x *explorer) distinct(fields []embedding, seen map[*decl]bool) (level []embedding) {
	index := map[*decl]int{}
	for _, field := range fields {
		field.id = len(level)
		if found, _ := x.lookup(field.typ, field.needs); len(found.variants) > 0 {
			d := found.variants[0]
			if i, again := index[d]; again && platform.Compatible(slices.Concat(level[i].needs, field.needs)...) {
				level[i].twice = true
				continue
			} else if !again && seen[d] {
				continue
			}
			index[d], seen[d] = len(level), true
		}
		level = append(level, field)
	}
	return level
}

// step says how a definition was reached.
type step struct {
	methods bool // the methods of a named type count: it was embedded, or reached by aliases
	element bool // it is embedded in an interface
	top     bool // it defines the outermost type
}

func (x *explorer) declared(d *decl, args []typed, outer *scope, way route, how step) {
	if x.visited[d] {
		return
	}
	x.visited[d] = true
	if how.methods {
		for _, method := range visibleFrom(d.file, d.file.folder.methodsOf(d.Name), way.needs) {
			c := candidate{route: way, method: method, isMethod: true}
			c.needs = append(slices.Clip(way.needs), method.File.Condition)
			c.typ = typed{expr: method.function, in: bind(method.file, method.receiver, args, outer)}
			x.add(method.Name, c)
		}
	}
	how.methods = how.methods && d.spec.Assign.IsValid()
	t := typed{expr: d.spec.Type, in: bind(d.file, goast.FieldNames(d.spec.TypeParams), args, outer)}
	if literal, ok := ast.Unparen(t.expr).(*ast.InterfaceType); ok {
		x.interfaceType(literal, d.methods, t, way, how)
	} else {
		x.definition(t, way, how)
	}
}

func (x *explorer) definition(t typed, way route, how step) {
	if t = t.substituted(); t.expr == nil {
		x.other(how)
		return
	}
	switch e := t.expr.(type) {
	case *ast.InterfaceType:
		x.interfaceType(e, nil, t, way, how)
	case *ast.StructType:
		if x.other(how); !how.element {
			x.structType(e, t, way, how)
		}
	case *ast.FuncType:
		if x.other(how); how.top {
			x.function = t
		}
	default:
		x.named(t, way, how)
	}
}

func (x *explorer) other(how step) {
	x.isConstraint = x.isConstraint || how.element
	x.isOther = x.isOther || how.top
}

var errorMethod = &ast.FuncType{Results: &ast.FieldList{List: []*ast.Field{{Type: ast.NewIdent("string")}}}}

// universe is the scope of the predeclared types.
var universe = &scope{file: &file{folder: &folder{}, Source: &model.Source{}}}

func (x *explorer) named(t typed, way route, how step) {
	found, isName := x.lookup(t, way.needs)
	switch {
	case !isName || found.opaque:
		x.other(how)
	case found.predeclared:
		x.predeclared(found.name, way, how)
	case found.missing != "":
		x.unresolved = fmt.Sprintf("%s cannot be found: run \"go mod download\", or \"go get %s\"", types.ExprString(t.expr), found.missing)
	case found.partial:
		x.unresolved = fmt.Sprintf("%s is in a package that does not parse", types.ExprString(t.expr))
	case len(found.variants) == 0:
		x.unresolved = fmt.Sprintf("%s is not declared", types.ExprString(t.expr))
	default:
		before := len(x.embeds)
		for _, d := range found.variants {
			x.declared(d, found.args, t.in, way.through(d, found.variants), how)
		}
		// An interface that another one defines is as good as embedded in it. What a struct
		// embeds is sure only if it has one definition.
		if how.top && x.isInterface {
			x.embeds = append(x.embeds[:before], t)
		} else if len(found.variants) > 1 {
			x.embeds = x.embeds[:before]
		}
	}
}

func (x *explorer) predeclared(name string, way route, how step) {
	if name != "any" && name != "error" && name != "comparable" {
		x.other(how)
		return
	}
	x.isInterface = x.isInterface || how.top
	x.isConstraint = x.isConstraint || name == "comparable"
	if name == "error" {
		x.add("Error", candidate{route: way, typ: typed{expr: errorMethod, in: universe}, isMethod: true})
	}
}

func (x *explorer) interfaceType(literal *ast.InterfaceType, methods []*decl, t typed, way route, how step) {
	x.isInterface = x.isInterface || how.top
	var elements []typed
	goast.EachField(literal.Methods, func(name string, field *ast.Field) {
		if name == "" {
			elements = append(elements, t.with(field.Type))
			return
		}
		c := candidate{route: way, typ: t.with(field.Type), isMethod: true}
		if len(methods) > 0 {
			c.method, methods = methods[0], methods[1:]
		}
		x.add(name, c)
	})
	for _, element := range elements {
		if how.top {
			x.embeds = append(x.embeds, element)
		}
		x.definition(element, way, step{element: true})
	}
}

func (x *explorer) structType(literal *ast.StructType, t typed, way route, how step) {
	goast.EachField(literal.Fields, func(name string, field *ast.Field) {
		if name != "" {
			x.add(name, candidate{route: way, typ: t.with(field.Type)})
			return
		}
		inner := t.with(goast.WithoutStar(field.Type))
		x.add(goast.EmbeddedName(field.Type), candidate{route: way, typ: t.with(field.Type), embedded: true})
		x.next = append(x.next, embedding{way, inner})
		if how.top {
			x.embeds = append(x.embeds, inner)
		}
	})
}

// add keeps a candidate unless a shallower one hides it.
func (x *explorer) add(name string, c candidate) {
	if from := c.typ.in.file.folder; !ast.IsExported(name) && from != x.own {
		name = from.name + "." + name // another package's unexported name is another name
	}
	c.depth = x.depth
	rivals := x.members[name]
	if len(rivals) == 0 {
		x.names = append(x.names, name)
	}
	if len(rivals) == 0 || rivals[0].depth == c.depth {
		x.members[name] = append(rivals, c)
	}
}

// ambiguous reports whether two embedded fields bring a name at one depth, so that neither does.
func ambiguous(candidates []candidate) bool {
	for i, a := range candidates {
		if a.twice || slices.ContainsFunc(candidates[:i], func(b candidate) bool {
			return a.id != b.id && platform.Compatible(slices.Concat(a.needs, b.needs)...)
		}) {
			return true
		}
	}
	return false
}
