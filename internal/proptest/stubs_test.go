package proptest

import (
	"go/ast"
	"go/parser"
	"go/token"
	"path"
	"slices"
	"strings"
)

// goFile is a Go file on disk, read without any of autostub's code.
type goFile struct {
	name   string // a slash path
	text   string // with LF line ends
	crlf   bool
	syntax *ast.File
}

func (c *checkout) parse(name, text string) *goFile {
	f := &goFile{name: name, text: withLF(text), crlf: strings.Contains(text, "\r\n")}
	var err error
	f.syntax, err = parser.ParseFile(token.NewFileSet(), name, f.text, parser.ParseComments|parser.SkipObjectResolution)
	c.must(err)
	return f
}

func withLF(text string) string { return strings.ReplaceAll(text, "\r\n", "\n") }

func isStubFile(text string) bool { return strings.Contains(text, "\n//autostub:file ") }

func (c *checkout) stubFiles(disk map[string]string) []*goFile {
	var files []*goFile
	for _, name := range sortedKeys(disk) {
		if isStubFile(disk[name]) {
			files = append(files, c.parse(name, disk[name]))
		}
	}
	return files
}

func offset(pos token.Pos) int { return int(pos) - 1 }

// address says where a top-level declaration is, and what it is called.
type address struct{ folder, receiver, name string }

// node is a top-level declaration, or a method of an interface.
type node struct {
	ast.Node
	address
	file  *goFile
	ident *ast.Ident
	doc   *ast.CommentGroup
}

func (n node) start() int {
	if n.doc != nil {
		return offset(n.doc.Pos())
	}
	return offset(n.Pos())
}

func (n node) marker() string {
	if n.doc != nil {
		for _, c := range n.doc.List {
			if id, ok := strings.CutPrefix(c.Text, "//autostub:id "); ok {
				return id
			}
		}
	}
	return ""
}

func (f *goFile) nodes() []node {
	var nodes []node
	add := func(n ast.Node, receiver string, name *ast.Ident, doc *ast.CommentGroup) {
		nodes = append(nodes, node{n, address{path.Dir(f.name), receiver, name.Name}, f, name, doc})
	}
	for _, decl := range f.syntax.Decls {
		switch decl := decl.(type) {
		case *ast.FuncDecl:
			add(decl, receiverOf(decl), decl.Name, decl.Doc)
		case *ast.GenDecl:
			for _, spec := range decl.Specs {
				switch spec := spec.(type) {
				case *ast.ValueSpec:
					add(decl, "", spec.Names[0], decl.Doc)
				case *ast.TypeSpec:
					add(decl, "", spec.Name, decl.Doc)
					for _, method := range interfaceMethods(spec) {
						add(method, spec.Name.Name, method.Names[0], method.Doc)
					}
				}
			}
		}
	}
	return nodes
}

func interfaceMethods(spec *ast.TypeSpec) []*ast.Field {
	if t, ok := spec.Type.(*ast.InterfaceType); ok {
		return filter(t.Methods.List, func(field *ast.Field) bool { return len(field.Names) > 0 })
	}
	return nil
}

func receiverOf(fn *ast.FuncDecl) string {
	if fn.Recv != nil {
		for n := range ast.Preorder(fn.Recv.List[0].Type) {
			if id, ok := n.(*ast.Ident); ok {
				return id.Name
			}
		}
	}
	return ""
}

func indexNodes(files []*goFile) map[address]node {
	index := map[address]node{}
	for _, f := range files {
		for _, n := range f.nodes() {
			index[n.address] = n
		}
	}
	return index
}

// tie is what a stub had in common with its declaration after a sync.
type tie struct {
	decl     *decl
	id, name string
	pkg      *pkg
	shape    int
}

// holds reports whether the declaration can still be told, by its marker or else by its name.
func (t tie) holds() bool {
	if t.decl.marker != "" && t.id != "" {
		return slices.Contains(strings.Split(t.id, "."), t.decl.marker)
	}
	return t.decl.name == t.name && t.decl.pkg() == t.pkg
}

// stub is a stub as the last sync left it.
type stub struct {
	tie
	host     *decl // for a method, the type on whose stub it is, which may only embed it
	hostTie  tie
	settings settings
	hookless bool // no test can use it
}

func (s *stub) holds() bool { return s.tie.holds() && (s.host == nil || s.hostTie.holds()) }

// address follows a folder that was renamed since.
func (s *stub) address() address {
	at := address{folder: s.settings.stubFolder(s.pkg), name: s.settings.stubName(s.decl, s.name)}
	if s.host != nil {
		at.folder, at.receiver = s.settings.stubFolder(s.hostTie.pkg), s.settings.stubName(s.host, s.hostTie.name)
	}
	return at
}

func (h *history) ownStub(d *decl) *stub {
	if i := slices.IndexFunc(h.stubs, func(s *stub) bool { return s.decl == d && s.host == d.owner }); i >= 0 {
		return h.stubs[i]
	}
	return nil
}

// findStubs pairs the declarations with their stubs, and fails if one is missing or left over.
func (h *history) findStubs(files []*goFile) {
	index := indexNodes(files)
	h.stubs = nil
	find := func(d *decl, host *stub) *stub {
		s := &stub{tie: tie{decl: d, name: d.name, pkg: d.pkg(), shape: d.shape}, settings: h.settings}
		if host != nil {
			s.host, s.hostTie = host.decl, host.tie
		}
		n, found := index[s.address()]
		if s.id = n.marker(); s.id != "" {
			h.stubs = append(h.stubs, s)
			delete(index, s.address())
		} else if found || s.host == d.owner {
			h.failf("%s has no marked stub at %v", d, s.address())
		}
		return s
	}
	for _, d := range h.where(func(d *decl) bool { return d.owner == nil && h.settings.mirrors(d) }) {
		host := find(d, nil)
		for _, method := range h.methodSet(d) {
			find(method, host)
		}
	}
	for at, n := range index {
		if n.marker() != "" {
			h.failf("the stub at %v has no declaration", at)
		}
	}
}
