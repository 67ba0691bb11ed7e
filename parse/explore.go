package parse

import (
	"cmp"
	"fmt"
	"go/ast"
	"go/types"
	"slices"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/workspace/goast"
	"github.com/autostub/autostub/internal/workspace/platform"
)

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
	top     *decl
	indexOf map[string]int // in members
	depth   int
	next    []embedding
	visits  map[*decl][]route // of the types in the embedded field at hand
}

// explore returns the shape of a type, whose stub has these type parameters.
func (r *resolver) explore(d *decl, params []string) *shape {
	x := &explorer{resolver: r, top: d, indexOf: map[string]int{}, visits: map[*decl][]route{}}
	var args []typed
	for _, name := range params {
		args = append(args, typed{param: name})
	}
	x.declared(d, args, nil, routeFrom(d), step{methods: true, top: true})
	if inner := x.onlyEmbeddedShape(); inner != nil {
		x.inherit(inner, 1)
	} else {
		x.exploreEmbedded(d)
	}
	if x.isInterface {
		x.dropMethodsWithBodies()
	}
	return new(x.shape)
}

// exploreEmbedded explores the embedded fields of a type, then theirs, and so on.
func (x *explorer) exploreEmbedded(d *decl) {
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
}

// onlyEmbeddedShape returns the known shape of a struct's one embedded field, or nil.
func (x *explorer) onlyEmbeddedShape() *shape {
	if len(x.next) != 1 {
		return nil
	}
	return x.knownShape(x.next[0].typ, x.next[0].route)
}

// knownShape returns the shape of an embedded type if that can be taken over as it is, or nil.
// Neither type arguments nor platforms may play a part. A chain of such types
// is then explored once, and not again from each of its links.
func (x *explorer) knownShape(t typed, way route) *shape {
	if way.needs[0] != nil || !way.isUnconditional() {
		return nil
	}
	t = t.substituted()
	if t.expr == nil {
		return nil
	}
	found, _ := x.lookup(t, way.needs)
	if found.partial || len(found.variants) != 1 {
		return nil
	}
	d := found.variants[0]
	if d.File.Condition != nil || d.spec.TypeParams != nil {
		return nil
	}
	switch {
	case found.folder == x.own:
		return x.resolver.shape(d)
	case x.top.file.isExternalTest():
		return nil // the type may lead back to this package, which its tests see from outside
	}
	return x.borrowShape(d, t.in)
}

// inherit adds the members of an embedded type. It must come last, for it leaves them out of indexOf.
func (x *explorer) inherit(inner *shape, depth int) {
	x.isConstraint = x.isConstraint || inner.isConstraint
	x.isError = x.isError || inner.isError
	x.unresolved = cmp.Or(inner.unresolved, x.unresolved)
	x.members = slices.Grow(x.members, len(inner.members))
	for _, m := range inner.members {
		m.depth += depth
		i, isThere := x.indexOf[m.name]
		if !isThere {
			x.members = append(x.members, m)
		} else if x.members[i].depth == m.depth {
			for _, c := range m.candidates {
				x.addTo(i, c)
			}
		}
	}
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
	for i, element := range elements {
		if how.top {
			x.embeds = append(x.embeds, element)
		}
		if isLast := how.top && i == len(elements)-1; isLast && x.inheritInterface(element, way) {
			return
		}
		x.definition(element, way, step{element: true})
	}
}

// inheritInterface reports whether it could take over the known shape of an embedded interface.
func (x *explorer) inheritInterface(t typed, way route) bool {
	inner := x.knownShape(t, way)
	if inner == nil || !inner.isInterface || inner.isOther {
		return false
	}
	x.inherit(inner, 0)
	return true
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
	x.isError = x.isError || name == "Error"
	i, isThere := x.indexOf[name]
	if !isThere {
		x.indexOf[name] = len(x.members)
		x.members = append(x.members, member{newSelection(name, c), x.depth})
	} else if x.members[i].depth == x.depth {
		x.addTo(i, c)
	}
}

func (x *explorer) addTo(i int, c candidate) {
	if m := &x.members[i]; !m.has(c) {
		m.selection = m.with(c)
	}
}
