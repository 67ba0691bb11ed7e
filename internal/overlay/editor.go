package overlay

import (
	"fmt"
	"go/ast"
	"go/token"
	"strings"

	"github.com/autostub/autostub/internal/edit"
	"github.com/autostub/autostub/internal/workspace/goast"
)

// editor collects insertions into a file, and code for its end.
type editor struct {
	*file
	helperPrefix string
	insertions   []edit.Edit
	appendix     strings.Builder
	invented     int
}

func (e *editor) insert(pos token.Pos, text string) {
	e.insertions = append(e.insertions, edit.Edit{Start: e.offset(pos), End: e.offset(pos), New: text})
}

func (e *editor) result() []byte {
	text, _ := edit.Apply(string(e.src), e.insertions) // Insertions cannot overlap.
	return []byte(text + "\n" + e.appendix.String())
}

// lookupFunc spells a call that returns a stand-in or nil. It is given the spelling of a nil func
// of the signature, and that of a pointer to the receiver, which is "" unless one value may have
// a stand-in of its own.
type lookupFunc func(signature, receiver string) string

// divert makes a function look for a stand-in first. It adds no line before the end of the file:
//
//	func Parse(text string) int { if f := helper(); f != nil { return f(text) };
//
// The helper, at the end, spells the signature where no parameter can shadow its names.
func (e *editor) divert(s seam, lookups []lookupFunc) {
	const standIn = prefix + "StandIn"
	fn := s.decl
	args, params := e.variables(fn.Type.Params)
	var h helper
	if receiver := receiverOf(fn); receiver != nil {
		names, _ := e.variables(fn.Recv)
		selfType := e.receiverType(receiver.Type)
		h = e.helperOfMethod(s, names[0], selfType)
		args = append(names, args...)
		params = append([]string{selfType}, params...)
	} else {
		h = e.helperOfFunc(fn)
	}

	handOver := standIn + "(" + strings.Join(args, ", ") + ")"
	signature := "func(" + strings.Join(params, ", ") + ")"
	if fn.Type.Results.NumFields() > 0 {
		handOver = "return " + handOver
		signature += " " + e.text(fn.Type.Results)
	} else {
		handOver += "; return"
	}
	e.insert(fn.Body.Lbrace+1, fmt.Sprintf(" if %s := %s; %[1]s != nil { %[3]s };", standIn, h.call, handOver))

	fmt.Fprintf(&e.appendix, "\nfunc %s (%s %s) {\n", h.head, standIn, signature)
	for _, lookup := range lookups {
		fmt.Fprintf(&e.appendix, "\tif %[1]s == nil {\n\t\t%[1]s, _ = %s.(%s)\n\t}\n", standIn, lookup(standIn, h.receiver), signature)
	}
	e.appendix.WriteString("\treturn\n}\n")
}

// helper is the spelling of the function that finds a stand-in.
type helper struct {
	call     string
	head     string // its declaration, between "func" and the results
	receiver string // a pointer to the receiver, inside it; "" if it needs none
}

func (e *editor) helperOfFunc(fn *ast.FuncDecl) helper {
	name := e.helperPrefix + fn.Name.Name
	list := fn.Type.TypeParams
	if list == nil {
		return helper{call: name + "()", head: name + "()"}
	}
	typeArgs, _ := e.variables(list)
	return helper{call: name + "[" + strings.Join(typeArgs, ", ") + "]()", head: name + e.text(list) + "()"}
}

func (e *editor) helperOfMethod(s seam, self, selfType string) (h helper) {
	const inner = prefix + "Receiver"
	fn := s.decl
	receiver := receiverOf(fn).Type
	if s.perValue {
		h.receiver = inner
		if !s.hasPointerReceiver() {
			h.receiver = "&" + inner
		}
	}
	if len(goast.ReceiverParams(receiver)) > 0 {
		// As a method, the helper gets the type parameters without spelling their constraints.
		name := e.helperPrefix + fn.Name.Name
		h.call = self + "." + name + "()"
		h.head = "(" + inner + " " + selfType + ") " + name + "()"
		return h
	}
	// Otherwise it is a func: a method would be compiled again for each type that embeds its own.
	// The length keeps A_b.c apart from A.b_c.
	typeName := goast.ReceiverType(fn)
	name := fmt.Sprintf("%s%d%s_%s", e.helperPrefix, len(typeName), typeName, fn.Name.Name)
	h.call = name + "(" + self + ")"
	h.head = name + "(" + inner + " " + selfType + ")"
	return h
}

// variables returns a list as the arguments of a call and as types. It names what has no name.
func (e *editor) variables(list *ast.FieldList) (args, types []string) {
	for _, field := range list.List {
		if len(field.Names) == 0 {
			name := "_" + e.invent()
			e.insert(field.Type.Pos(), name+" ")
			args = append(args, name)
			types = append(types, e.text(field.Type))
		}
		for _, id := range field.Names {
			args = append(args, e.nameOf(id))
			types = append(types, e.text(field.Type))
		}
		if _, variadic := field.Type.(*ast.Ellipsis); variadic {
			args[len(args)-1] += "..."
		}
	}
	return args, types
}

// nameOf returns the name of a variable, after lengthening a blank one.
func (e *editor) nameOf(id *ast.Ident) string {
	if id.Name != "_" {
		return id.Name
	}
	tail := e.invent()
	e.insert(id.End(), tail)
	return "_" + tail
}

// invent returns a new name, less its leading underscore.
func (e *editor) invent() string {
	e.invented++
	return fmt.Sprintf("%sArg%d", prefix[1:], e.invented)
}

// receiverType spells a receiver's type for the helper, whose signature needs every type parameter.
func (e *editor) receiverType(expr ast.Expr) string {
	text := e.text(bare(expr))
	if isPointer(expr) {
		text = "*" + text
	}
	var names []string
	for _, name := range goast.ReceiverParams(expr) {
		if name == "_" {
			name = "_" + e.invent()
		}
		names = append(names, name)
	}
	if names != nil {
		text += "[" + strings.Join(names, ", ") + "]"
	}
	return text
}
