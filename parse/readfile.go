package parse

import (
	"go/ast"
	"io/fs"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/stubfile"
	"github.com/autostub/autostub/internal/workspace"
	"github.com/autostub/autostub/internal/workspace/gofile"
	"github.com/autostub/autostub/internal/workspace/outline"
	"github.com/autostub/autostub/internal/workspace/platform"
)

// content is what one file turned out to be.
type content struct {
	packageName    string
	names          []string // top-level ones, and methods as Type.Method
	file           *file    // nil for a file that is read for its names alone
	outlined       *outlined
	stub           *stubText
	isRuntime      bool
	importsRuntime bool
	problem        *model.Note
}

func (c content) isAlwaysBuilt() bool { return c.file != nil && c.file.Condition == nil }

// readFile reads one file of a folder, as deeply as the run needs it.
func readFile(ws *workspace.Workspace, f *folder, entry fs.DirEntry) content {
	path := filepath.Join(f.dir, entry.Name())
	isLink := entry.Type()&fs.ModeSymlink != 0
	text, err := ws.Read(path)
	if err != nil {
		note := workspace.Unreadable(path, err)
		if isLink {
			note.Level = model.Warning // a link that leads nowhere holds nothing to lose
		}
		return content{problem: &note}
	}
	h := stubfile.ReadHead(text)
	switch {
	case h.Runtime > 0:
		return content{isRuntime: true}
	case h.Header != nil:
		return content{stub: newStubText(f, path, text, h.Header)}
	case strings.HasSuffix(path, model.SpareSuffix):
		return content{}
	}
	src := &file{folder: f, generated: h.Generated, Source: &model.Source{
		Path:      path,
		Package:   h.Package,
		Test:      workspace.IsTestName(path),
		Condition: platform.And(h.Condition, platform.OfFileName(path)),
		Mirrored:  f.synced && !h.Ignored && f.mirrorsFile(path),
		Markable:  !h.Generated && !isLink,
	}}
	// A stub file without its head is the person's, and so are the markers in it.
	if f.synced && !src.Mirrored && !src.Test {
		src.disowned = stubfile.HasStubsBanner(text)
		src.Markable = src.Markable && !src.disowned
	}
	c := readSource(src, text)
	c.importsRuntime = f.synced && importsRuntime(text, f.runtime)
	return c
}

func readSource(src *file, text string) content {
	isNeverBuilt := platform.Ignored(src.Condition) || src.Package == "documentation"
	if isNeverBuilt || src.Test && !src.Mirrored {
		return content{packageName: src.Package, names: namesIn(text)}
	}
	if !src.folder.synced {
		return content{packageName: src.Package, file: src, outlined: &outlined{file: src, text: text}}
	}
	if src.generated && len(text) > largeSize {
		if c, ok := readLarge(src, text); ok {
			return c
		}
	}
	syntax, problem := gofile.Parse(src.Path, text)
	if problem != nil {
		c := readSkeleton(src, text)
		c.problem = problem
		return c
	}
	src.Text = text
	return content{packageName: src.Package, file: src, names: src.index(syntax)}
}

// importsRuntime reports whether a file imports the runtime, which may be "" for none, or its matchers.
func importsRuntime(text, runtime string) bool {
	if runtime == "" {
		return false
	}
	imports := outline.Imports(text)
	return slices.Contains(imports, strconv.Quote(runtime)) || slices.Contains(imports, strconv.Quote(runtime+"/is"))
}

// readSkeleton parses the imports, types and signatures of a file that does not parse as a whole.
// Other packages can then still be synced, if the damage is inside a function.
func readSkeleton(src *file, text string) content {
	var skeleton strings.Builder
	for d := range outline.All(text) {
		if mattersToOthers(d) {
			skeleton.WriteString(textOf(d))
			skeleton.WriteByte('\n')
		}
	}
	c := content{packageName: src.Package, names: namesIn(text)}
	src.Mirrored = false
	if syntax, problem := gofile.Parse(src.Path, skeleton.String()); problem == nil {
		c.file = src
		src.index(syntax)
	}
	return c
}

// mattersToOthers reports whether the stubs of other packages can depend on a declaration.
func mattersToOthers(d outline.Decl) bool {
	switch d.Keyword {
	case "var", "const":
		return false
	case "func":
		return len(d.Names) > 0 && ast.IsExported(d.Names[0])
	}
	return true
}

// namesIn returns the names that a file declares, spelled as in model.Home.Taken.
func namesIn(text string) []string {
	var names []string
	for d := range outline.All(text) {
		for _, name := range d.Names {
			switch d.Keyword {
			case "package":
			case "import":
				names = append(names, model.Imported(name))
			default:
				// Without a copy, the file's whole text would stay in memory.
				names = append(names, strings.Clone(model.Qualified(d.Receiver, name)))
			}
		}
	}
	return names
}
