package workspace

import (
	"go/version"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/autostub/autostub/internal/parallel"
)

// vetManifest lists the symbols of the standard library, each with the release that added it. It
// is the list that go vet itself goes by. Every toolchain has it, whereas one that GOTOOLCHAIN
// downloads has no api folder. A package's part looks like this:
//
//	"iter": {
//		{"Seq", Type, 23, ""},
//	},
const vetManifest = "cmd/vendor/golang.org/x/tools/internal/stdlib/manifest.go"

var manifestType = regexp.MustCompile(`^\s*\{"(\w+)", Type, (\d+)`)

// typeReleases holds the result of readTypeReleases for each installation of Go.
var typeReleases parallel.Memo[string, map[string]string]

// TooNew reports whether a type of the standard library came after the module's Go version, so
// that go vet would object to its name. It does so only from Go 1.21.
func (w *Workspace) TooNew(m *Module, importPath, name string) bool {
	if m == nil || version.Compare(m.GoVersion, "go1.21") < 0 {
		return false
	}
	if version.Compare(m.GoVersion, version.Lang(w.GoVersion())) == 0 {
		return false // the installed Go has nothing newer
	}
	releases := typeReleases.Get(w.Release(), w.readTypeReleases)
	return version.Compare(releases[importPath+"."+name], m.GoVersion) > 0
}

// readTypeReleases returns the release that added each type, such as go1.23 for iter.Seq.
func (w *Workspace) readTypeReleases() map[string]string {
	text, _ := w.Read(filepath.Join(w.standardRoot(), vetManifest))
	releases := map[string]string{}
	importPath := ""
	for line := range strings.Lines(text) {
		if rest, opensPackage := strings.CutPrefix(line, "\t\""); opensPackage {
			importPath, _, _ = strings.Cut(rest, `"`)
			continue
		}
		// Most lines are of other symbols, or of Go 1.0, and need not meet the slow pattern.
		if !strings.Contains(line, ", Type, ") || strings.Contains(line, ", Type, 0") {
			continue
		}
		if match := manifestType.FindStringSubmatch(line); match != nil {
			releases[importPath+"."+match[1]] = "go1." + match[2]
		}
	}
	return releases
}
