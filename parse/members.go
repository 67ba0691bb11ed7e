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

// shape is all that can be told of a type from its definition, on all platforms at once.
type shape struct {
	names   []string // of its members, as they were found
	members map[string][]candidate
	embeds  []typed     // what its own definition embeds
	calls   []candidate // if it is a func type: its signature, once for each set of platforms

	isInterface, isOther bool // both, if that differs by platform
	isConstraint         bool
	unresolved           string // what could not be found, and what to do about it
}

// isError reports whether the type has a method or field named Error.
func (s *shape) isError() bool { return s.members["Error"] != nil }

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

// step says how a definition was reached.
type step struct {
	methods bool // the methods of a named type count: it was embedded, or reached by aliases
	element bool // it is embedded in an interface
	top     bool // it defines the outermost type
}

// explorer walks a type's definition and then its embedded fields, depth by depth.
type explorer struct {
	*resolver
	shape
	depth  int
	next   []embedding
	visits map[*decl][]route // of the types in the embedded field at hand
}

// shapeOf explores a type, whose stub has these type parameters.
func (r *resolver) shapeOf(d *decl, params []string) *shape {
	x := &explorer{resolver: r, visits: map[*decl][]route{}}
	x.members = map[string][]candidate{}
	var args []typed
	for _, name := range params {
		args = append(args, typed{param: name})
	}
	x.declared(d, args, nil, routeFrom(d), step{methods: true, top: true})
	seen := map[*decl]bool{d: true}
	for len(x.next) > 0 {
		level := x.distinct(x.next, seen)
		x.next = nil
		x.depth++
		for _, field := range level {
			clear(x.visits)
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
	hasBody := func(c candidate) bool { return c.method != nil && c.method.Interface == nil }
	s.names = slices.DeleteFunc(s.names, func(name string) bool {
		s.members[name] = slices.DeleteFunc(s.members[name], hasBody)
		if len(s.members[name]) > 0 {
			return false
		}
		delete(s.members, name)
		return true
	})
}

// distinct drops the fields whose type was met at a smaller depth, and merges those that share one.
func (x *explorer) distinct(fields []embedding, seen map[*decl]bool) []embedding {
	var level []embedding
	indexOf := map[*decl]int{}
	for _, field := range fields {
		field.id = len(level)
		if found, _ := x.lookup(field.typ, field.needs); len(found.variants) > 0 {
			d := found.variants[0]
			i, atThisDepth := indexOf[d]
			if atThisDepth && level[i].meets(field.route) {
				level[i].twice = true
				continue
			}
			if !atThisDepth && seen[d] {
				continue
			}
			indexOf[d], seen[d] = len(level), true
		}
		level = append(level, field)
	}
	return level
}

// declared explores a named type.
func (x *explorer) declared(d *decl, args []typed, outer *scope, way route, how step) {
	if !x.isNewRoute(d, way) {
		return
	}
	x.visits[d] = append(x.visits[d], way)
	if how.methods {
		for _, method := range visibleMethods(d, way.needs) {
			c := candidate{route: way, method: method, isMethod: true}
			c.needs = append(slices.Clip(way.needs), method.File.Condition)
			c.typ = typed{expr: method.function, in: bind(method.file, method.receiver, args, outer)}
			x.add(method.Name, c)
		}
	}
	how.methods = how.methods && d.isAlias()
	t := typed{expr: d.spec.Type, in: bind(d.file, goast.FieldNames(d.spec.TypeParams), args, outer)}
	if literal, ok := ast.Unparen(t.expr).(*ast.InterfaceType); ok {
		x.interfaceType(literal, d.methods, t, way, how)
	} else {
		x.definition(t, way, how)
	}
}

// isNewRoute reports whether a route reaches a type on platforms where no earlier one did. That
// ends cycles, and still follows both of
//
//	type Handle = Generic[int]     // on Linux
//	type Handle = Generic[uintptr] // on Windows
func (x *explorer) isNewRoute(d *decl, way route) bool {
	const mostVisits = 16 // each hop can multiply the routes
	earlier := x.visits[d]
	if len(earlier) == 0 {
		return true
	}
	if len(earlier) >= mostVisits {
		return false
	}
	var options []platform.Condition
	for _, other := range earlier {
		if other.isUnconditional() {
			return false
		}
		options = append(options, platform.And(other.needs...))
	}
	return !platform.Covers(x.ws.GoVersion(), way.needs, options)
}

// definition explores a type expression.
func (x *explorer) definition(t typed, way route, how step) {
	t = t.substituted()
	switch e := t.expr.(type) {
	case nil:
		x.notInterface(how)
	case *ast.InterfaceType:
		x.interfaceType(e, nil, t, way, how)
	case *ast.StructType:
		x.notInterface(how)
		if !how.element {
			x.structType(e, t, way, how)
		}
	case *ast.FuncType:
		x.notInterface(how)
		if how.top {
			x.calls = append(x.calls, candidate{route: way, typ: t, isMethod: true})
		}
	default:
		x.named(t, way, how)
	}
}

// notInterface records a type that is no interface. In an interface, that makes a type set.
func (x *explorer) notInterface(how step) {
	x.isConstraint = x.isConstraint || how.element
	x.isOther = x.isOther || how.top
}

// named explores what a type's name leads to.
func (x *explorer) named(t typed, way route, how step) {
	found, isName := x.lookup(t, way.needs)
	switch {
	case !isName || found.opaque:
		x.notInterface(how)
	case found.predeclared:
		x.predeclared(found.name, way, how)
	case found.missing != "":
		x.unresolved = fmt.Sprintf("%s cannot be found: %s", types.ExprString(t.expr), x.ws.WhyMissing(x.own.module, found.missing))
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

// errorMethod is the type of error's one method.
var errorMethod = typed{
	expr: &ast.FuncType{Results: &ast.FieldList{List: []*ast.Field{{Type: ast.NewIdent("string")}}}},
	in:   &scope{file: &file{folder: &folder{}, Source: &model.Source{}}},
}

func (x *explorer) predeclared(name string, way route, how step) {
	switch name {
	case "any":
	case "comparable":
		x.isConstraint = true
	case "error":
		x.add("Error", candidate{route: way, typ: errorMethod, isMethod: true})
	default:
		x.notInterface(how)
		return
	}
	x.isInterface = x.isInterface || how.top
}

// interfaceType explores an interface literal. methods are its declarations, if it has a name.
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
	others := x.members[name]
	if len(others) == 0 {
		x.names = append(x.names, name)
	}
	if len(others) == 0 || others[0].depth == c.depth {
		x.members[name] = append(others, c)
	}
}

// ambiguous reports whether two embedded fields bring a name at one depth, so that neither does.
func ambiguous(candidates []candidate) bool {
	for i, a := range candidates {
		clashes := func(b candidate) bool { return a.id != b.id && a.meets(b.route) }
		if a.twice || slices.ContainsFunc(candidates[:i], clashes) {
			return true
		}
	}
	return false
}
