package workspace

import (
	"io/fs"
	"strings"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/stubfile"
	"github.com/autostub/autostub/internal/workspace/platform"
)

// Kind says whose a Go file is, and what it is for.
type Kind uint8

// The kinds of Go file. A stub file is a StubFile even if its name ends in _test.go.
const (
	Source Kind = iota
	Test
	StubFile
	RuntimeFile
)

// Head is what a file's name, its package clause and the comments above that say.
type Head struct {
	Kind      Kind
	Package   string
	Condition platform.Condition // of the build line and the file's name together
	Generated bool
}

// ReadHead accepts any text, and reads no further than the package clause.
func ReadHead(path, text string) Head {
	read := stubfile.ReadHead(text)
	head := Head{Package: read.Package, Condition: platform.And(read.Condition, platform.OfFileName(path)), Generated: read.Generated}
	switch {
	case read.Runtime > 0:
		head.Kind = RuntimeFile
	case read.Header != nil:
		head.Kind = StubFile
	case IsTestName(path):
		head.Kind = Test
	}
	return head
}

// IsTestName reports whether only "go test" compiles a file of this name.
func IsTestName(path string) bool { return strings.HasSuffix(path, "_test.go") }

// IsGoFile reports whether the go command sees a folder's entry as a Go file.
func IsGoFile(entry fs.DirEntry) bool {
	return !entry.IsDir() && strings.HasSuffix(entry.Name(), ".go") && !isHidden(entry.Name())
}

// IsInput reports whether a sync reads a folder's entry: a Go file, or the spare copy of a stub
// file that a killed run left behind.
func IsInput(entry fs.DirEntry) bool {
	return IsGoFile(entry) || !entry.IsDir() && strings.HasSuffix(entry.Name(), model.SpareSuffix)
}

// SkipsFolder reports whether a walk leaves out every folder of this name. Those are the ones that
// "./..." skips, and node_modules: some npm packages ship Go files, and npm replaces them at will.
func SkipsFolder(name string) bool {
	return isHidden(name) || name == "testdata" || name == "node_modules"
}

// isHidden also keeps out the lock files of editors, such as .#store.go.
func isHidden(name string) bool { return strings.HasPrefix(name, ".") || strings.HasPrefix(name, "_") }
