package proptest

import (
	"fmt"
	"go/ast"
	"regexp"
	"slices"
	"strings"
)

// edit is something that a person wrote in a stub file. It has a token that nothing else has.
type edit struct {
	token string
	stub  // that it is on; the decl is nil for code of the person's own

	// due says that it must be outside the archive whenever its declaration has a stub.
	due bool
	// outdated says that its line need not compile any more.
	outdated bool

	inReturn  bool  // the token is a returned value, and may go with its result
	usesParam bool  // its line names a parameter
	usesStub  *stub // its line names another stub
}

// editing is one change of a stub file, at a stub.
type editing struct {
	*history
	node
	stub *stub
}

// atStub makes an action of a change to a stub for which keep holds.
func atStub(keep func(*decl) bool, change func(editing)) func(*history) {
	return func(h *history) {
		s := pick(h, filter(h.stubs, func(s *stub) bool { return keep(s.decl) && !h.spoiled[s] }))
		if s == nil {
			return
		}
		if n, ok := indexNodes(h.stubFiles(h.readDisk()))[s.address()]; ok {
			change(editing{h, n, s})
		}
	}
}

func isVar(d *decl) bool { return d.kind == varKind }

func (e editing) newEdit(what string) *edit {
	made := &edit{token: e.newName("tok") + "k", stub: *e.stub, due: true}
	e.edits = append(e.edits, made)
	e.logf("write %s %s at %v", what, made.token, e.address)
	return made
}

// newOwnEdit is for what does not belong to the stub that it stands near.
func (e editing) newOwnEdit(what string) *edit {
	made := e.newEdit(what)
	made.stub = stub{}
	return made
}

// splice replaces a part of the file, which the person thereby gives up, and saves it.
func (e editing) splice(start, end int, text string, imports ...string) {
	old := e.file.text
	e.edits = filter(e.edits, func(made *edit) bool {
		return !strings.Contains(old[start:end], made.token) || strings.Contains(text, made.token)
	})
	text = old[:start] + text + old[end:]
	for _, spec := range imports {
		if clause := offset(e.file.syntax.Name.End()); !regexp.MustCompile(`(?m)^(import |\t)` + spec).MatchString(text) {
			text = text[:clause] + "\n\nimport " + spec + text[clause:]
		}
	}
	e.write(e.file.name, text, e.file.crlf)
}

func (e editing) insert(at int, text string, imports ...string) { e.splice(at, at, text, imports...) }

func (e editing) source(n ast.Node) string { return e.file.text[offset(n.Pos()):offset(n.End())] }

func (e editing) body() *ast.BlockStmt { return e.Node.(*ast.FuncDecl).Body }

func (e editing) lastReturn() *ast.ReturnStmt {
	if list := e.body().List; len(list) > 0 {
		last, _ := list[len(list)-1].(*ast.ReturnStmt)
		return last
	}
	return nil
}

// endOfBody returns the place for a new statement.
func (e editing) endOfBody() int {
	if last := e.lastReturn(); last != nil {
		return offset(last.Pos())
	}
	return offset(e.body().Rbrace)
}

func (e editing) addStatement() {
	made, at := e.newEdit("the statement"), e.endOfBody()
	params := e.Node.(*ast.FuncDecl).Type.Params.List
	other := pick(e.history, filter(e.stubs, func(s *stub) bool {
		return s.host == nil && !s.decl.isType() && !s.decl.generic && s.address().folder == e.folder
	}))
	switch form := e.rand.IntN(8); {
	case form == 0:
		e.insert(at, "// "+made.token+"\n")
	case form == 1:
		e.insert(at, fmt.Sprintf("_ = strings.ToUpper(%q)\n", made.token), `"strings"`)
	case form == 2:
		e.insert(at, fmt.Sprintf("_ = conv.Quote(%q)\n", made.token), `conv "strconv"`)
	case form == 3:
		e.insert(at, "_ = `"+made.token+"  \n\n}\n`\n")
	case form <= 5 && len(params) > 0:
		made.usesParam = true
		e.insert(at, fmt.Sprintf("_, _ = %s, %q\n", pick(e.history, params).Names[0], made.token))
	case form == 6 && other != nil:
		made.usesStub = other
		e.insert(at, fmt.Sprintf("_, _ = %s, %q\n", other.address().name, made.token))
	default:
		e.insert(at, fmt.Sprintf("_ = %q\n", made.token))
	}
}

func (e editing) returnValues() {
	results, last := e.Node.(*ast.FuncDecl).Type.Results, e.lastReturn()
	if last == nil || results == nil {
		return
	}
	var values []string
	carrier := -1
	for i, result := range results.List {
		values = append(values, result.Names[0].Name)
		if typ := e.source(result.Type); typ == "string" || typ == "int" || typ == "[]byte" {
			carrier = i
		}
	}
	if carrier < 0 {
		return
	}
	made := e.newEdit("the result")
	made.inReturn = true
	forms := map[string]string{"string": "%q", "int": "len(%q)", "[]byte": "[]byte(%q)"}
	values[carrier] = fmt.Sprintf(forms[e.source(results.List[carrier].Type)], made.token)
	e.splice(offset(last.Pos()), offset(last.End()), "return "+strings.Join(values, ", "))
}

func (e editing) setValue() {
	text := fmt.Sprintf("var %s int = len(strings.Fields(%q))", e.name, e.newEdit("the value").token)
	e.splice(offset(e.Pos()), offset(e.End()), text, `"strings"`)
}

func (e editing) typeSpec() *ast.TypeSpec { return e.Node.(*ast.GenDecl).Specs[0].(*ast.TypeSpec) }

func (e editing) addField() {
	closing := e.typeSpec().Type.(*ast.StructType).Fields.Closing
	e.insert(offset(closing), "\n"+e.newEdit("the field").token+" strings.Builder\n", `"strings"`)
}

func (e editing) addMethod() {
	receiver := e.name
	if e.typeSpec().TypeParams != nil {
		receiver += "[T]"
	}
	e.insert(e.somewhere(), fmt.Sprintf("\n\nfunc (s *%s) %s() {}\n\n", receiver, e.newEdit("the method").token))
}

func (e editing) addDoc() { e.insert(e.start(), "// Mind "+e.newEdit("the comment").token+".\n") }

func (e editing) addHelper() {
	text := fmt.Sprintf("\n\nfunc %s() string { return conv.Itoa(1) }\n\n", e.newOwnEdit("the helper").token)
	e.insert(e.somewhere(), text, `conv "strconv"`)
}

func (e editing) addLooseComment() {
	e.insert(e.somewhere(), "\n\n// See "+e.newOwnEdit("the loose comment").token+".\n\n")
}

// somewhere returns a place between declarations: people do not keep to the section meant for them.
func (e editing) somewhere() int {
	places := []int{e.start(), len(e.file.text)}
	const banner = "// ==== Extra Code ====\n"
	if i := strings.Index(e.file.text, banner); i >= 0 {
		places = append(places, i+len(banner))
	}
	return pick(e.history, places)
}

func (e editing) damagePrologue() {
	list := e.body().List
	if len(list) == 0 || !strings.Contains(e.source(list[0]), ".Answer(") {
		return
	}
	if prologue := list[0].(*ast.IfStmt); e.chance(2) {
		made := e.newEdit("into the prologue")
		made.due = false
		e.insert(offset(prologue.Body.Lbrace)+1, fmt.Sprintf("\n_ = %q", made.token))
	} else {
		e.logf("delete the prologue at %v", e.address)
		e.splice(offset(prologue.Pos()), offset(prologue.End()), "")
	}
}

func (e editing) damageHook() {
	hook, ok := indexNodes([]*goFile{e.file})[address{e.folder, e.receiver, "On" + e.name}]
	if !ok {
		return
	}
	if e.chance(2) {
		made := e.newEdit("into the hook")
		made.due = false
		e.insert(offset(hook.Node.(*ast.FuncDecl).Body.Lbrace)+1, fmt.Sprintf(" _ = %q;", made.token))
	} else {
		e.logf("delete the hook of %v", e.address)
		e.stub.hookless = true
		e.splice(offset(hook.Pos()), offset(hook.End()), "")
	}
}

var banner = regexp.MustCompile(`(?m)^// (====|----) [A-Za-z ()]+ (====|----)$`)

func (e editing) damageBanner() {
	span := pick(e.history, banner.FindAllStringIndex(e.file.text, -1))
	if span == nil {
		return
	}
	if e.chance(2) {
		made := e.newOwnEdit("into a banner")
		made.due = false
		e.insert(span[0]+len("// ==== "), made.token+" ")
	} else {
		e.logf("delete %s in %s", e.file.text[span[0]:span[1]], e.file.name)
		e.splice(span[0], span[1], "")
	}
}

// spoil keeps further changes away from a stub and its declaration until the next sync, if they
// were left alone since the last.
func (e editing) spoil() bool {
	d := e.stub.decl
	if !d.exists() || e.isFrozen(d) || !e.isSettled(d) || e.ownStub(d) != e.stub {
		return false
	}
	d.frozen, e.spoiled[e.stub] = true, true
	return true
}

func (e editing) deleteStubMarker() {
	line := "//autostub:id " + e.marker() + "\n"
	if start := e.start() + strings.Index(e.file.text[e.start():], line); e.spoil() {
		e.logf("delete the marker at %v", e.address)
		e.splice(start, start+len(line), "")
	}
}

// renameWithIDE renames a method in the source and in its stub, but not the prologue or the hook.
func (e editing) renameWithIDE() {
	if e.spoil() {
		e.renameDecl(e.stub.decl)
		e.logf("and in its stub")
		e.splice(offset(e.ident.Pos()), offset(e.ident.End()), e.stub.decl.name)
	}
}

// rivalVersion returns a stub as it is, and as someone else edited it. One of them may have to go to the archive.
func (e editing) rivalVersion(what string) (ours, theirs string) {
	ours = e.file.text[e.start():offset(e.End())] + "\n"
	rivals := filter(e.edits, func(made *edit) bool { return strings.Contains(ours, made.token) })
	for _, rival := range rivals {
		rival.due = false
	}
	made := e.newEdit(what)
	made.due = len(rivals) == 0 && strings.Contains(ours, ".Answer(") && strings.Contains(ours, ".Zero(")
	fn := e.Node.(*ast.FuncDecl)
	head := e.file.text[offset(fn.Pos()):offset(fn.Body.Lbrace)]
	return ours, fmt.Sprintf("//autostub:id %s\n%s{\n\t_ = %q\n\treturn\n}\n", e.marker(), head, made.token)
}

func (e editing) duplicateStub() {
	if e.spoil() {
		_, theirs := e.rivalVersion("a second stub with the same id and")
		e.insert(e.somewhere(), "\n\n"+theirs+"\n")
		e.sync()
	}
}

func (e editing) mergeWithConflict() {
	if !e.spoil() {
		return
	}
	ours, theirs := e.rivalVersion("a git conflict with")
	sides := []string{ours, theirs}
	if e.chance(2) {
		slices.Reverse(sides)
	}
	e.splice(e.start(), offset(e.End()), "<<<<<<< HEAD\n"+sides[0]+"=======\n"+sides[1]+">>>>>>> topic\n")
	e.sync()
}
