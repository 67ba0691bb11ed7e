package overlay

import (
	"fmt"
	"go/ast"
	"go/token"
	"slices"
	"strings"

	"github.com/autostub/autostub/internal/gotext"
	"github.com/autostub/autostub/internal/workspace/goast"
)

// prefix starts every name that a rewrite adds.
const prefix = "_autostub"

// rewrite is the change to one file. It goes by names, so that it fits the output of cover too.
type rewrite struct {
	Module, Package string
	Runtimes        []string          // the import paths of those that may hold a stand-in
	Funcs           map[string]string // the names for the runtime, by keyOf
}

// apply makes the functions look for a stand-in. It adds no line before the end of the file:
//
//	func Parse(text string) int { if f := helper(); f != nil { return f(text) };
//
// The helper, at the end, spells the signature where no parameter can shadow its names.
func (r *rewrite) apply(f *file) []byte {
	e := &editor{file: f}
	var helpers, opens strings.Builder
	for i, runtimePath := range r.Runtimes {
		e.insert(f.Name.End(), fmt.Sprintf("; import %s%d %q", prefix, i, runtimePath))
		fmt.Fprintf(&opens, "\t%s%d.Seam(\"\").Open(%q, \"\", \"\")\n", prefix, i, r.Module)
	}
	for _, decl := range f.Decls {
		fn, ok := decl.(*ast.FuncDecl)
		if !ok || r.Funcs[keyOf(fn)] == "" {
			continue
		}
		name, refusal := r.Funcs[keyOf(fn)], refusalOf(fn)
		var seams []string
		for i := range r.Runtimes {
			seams = append(seams, fmt.Sprintf("%s%d.Seam(%q)", prefix, i, r.Package+" "+f.Name.Name+"."+name))
			fmt.Fprintf(&opens, "\t%s.Open(%q, %q, %q)\n", seams[i], r.Module, name, refusal)
		}
		if refusal == "" {
			helpers.WriteString(e.divert(fn, seams))
		}
	}
	// A variable would be initialised sooner, but would change the order of the package's own.
	return fmt.Appendf(gotext.Splice(string(e.src), e.insertions), "\n%s\nfunc init() {\n%s}\n", &helpers, &opens)
}

func refusalOf(fn *ast.FuncDecl) string {
	if fn.Body == nil {
		return "it has no body in Go; call it through a function that has, and replace that"
	}
	if name := unseenTypeParam(fn.Type); name != "" {
		return "its type parameter " + name + " is not in its signature, so its instantiations cannot be told apart; " +
			"call the one you want through a function of your own, and replace that"
	}
	return ""
}

// unseenTypeParam gives a type parameter that neither the signature nor a constraint fixes, or "".
func unseenTypeParam(fn *ast.FuncType) string {
	if fn.TypeParams == nil {
		return ""
	}
	constraints := map[string]ast.Expr{}
	var unseen []string
	for _, field := range fn.TypeParams.List {
		for _, id := range field.Names {
			constraints[id.Name], unseen = field.Type, append(unseen, id.Name)
		}
	}
	for fixed := []ast.Node{&ast.FuncType{Params: fn.Params, Results: fn.Results}}; len(fixed) > 0; fixed = fixed[1:] {
		unseen = slices.DeleteFunc(unseen, func(name string) bool {
			seen := mentions(fixed[0], name)
			if seen {
				fixed = append(fixed, constraints[name])
			}
			return seen
		})
	}
	if len(unseen) == 0 {
		return ""
	}
	return unseen[0]
}

// editor collects insertions into a file.
type editor struct {
	*file
	insertions []gotext.Edit
	invented   int
}

func (e *editor) insert(pos token.Pos, text string) {
	e.insertions = append(e.insertions, gotext.Edit{Start: e.offset(pos), End: e.offset(pos), Text: text})
}

// divert adds the look-up to a function, and returns its helper.
func (e *editor) divert(fn *ast.FuncDecl, seams []string) string {
	helper := prefix + "_" + fn.Name.Name
	call, declared := helper, helper
	args, params := e.variables(fn.Type.Params)
	if receiver := receiverOf(fn); receiver != nil {
		// As a method, the helper gets the type parameters without spelling their constraints.
		self, _ := e.variables(fn.Recv)
		selfType := e.receiverType(receiver.Type)
		call, declared = self[0]+"."+helper, "("+selfType+") "+helper
		args, params = append(self, args...), append([]string{selfType}, params...)
	} else if list := fn.Type.TypeParams; list != nil {
		names, _ := e.variables(list)
		call, declared = helper+"["+strings.Join(names, ", ")+"]", helper+e.text(list)
	}

	const standIn = prefix + "StandIn"
	handOver := standIn + "(" + strings.Join(args, ", ") + ")"
	signature := "func(" + strings.Join(params, ", ") + ")"
	if fn.Type.Results.NumFields() > 0 {
		handOver, signature = "return "+handOver, signature+" "+e.text(fn.Type.Results)
	} else {
		handOver += "; return"
	}
	e.insert(fn.Body.Lbrace+1, fmt.Sprintf(" if %s := %s(); %[1]s != nil { %[3]s };", standIn, call, handOver))

	text := fmt.Sprintf("\nfunc %s() (%s %s) {\n", declared, standIn, signature)
	for _, seam := range seams {
		text += fmt.Sprintf("\tif %[1]s == nil {\n\t\t%[1]s, _ = %s.StandIn(%[1]s).(%[3]s)\n\t}\n", standIn, seam, signature)
	}
	return text + "\treturn\n}\n"
}

// variables gives a list as the arguments of a call and as types. It names what has no name.
func (e *editor) variables(list *ast.FieldList) (args, types []string) {
	for _, field := range list.List {
		if len(field.Names) == 0 {
			name := "_" + e.invent()
			e.insert(field.Type.Pos(), name+" ")
			args, types = append(args, name), append(types, e.text(field.Type))
		}
		for _, id := range field.Names {
			args, types = append(args, e.nameOf(id)), append(types, e.text(field.Type))
		}
		if _, variadic := field.Type.(*ast.Ellipsis); variadic {
			args[len(args)-1] += "..."
		}
	}
	return args, types
}

// nameOf gives the name of a variable, after lengthening a blank one.
func (e *editor) nameOf(id *ast.Ident) string {
	if id.Name != "_" {
		return id.Name
	}
	tail := e.invent()
	e.insert(id.End(), tail)
	return "_" + tail
}

// invent gives a new name, less its leading underscore.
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
