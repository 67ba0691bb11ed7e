//go:build go1.21

package stub

import (
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
)

// A binary does not know the names of parameters, so messages take them from the
// stub file. Without the file, they are arg1, arg2.

func (sel *selection) paramName(i int) string {
	names := sel.origin.paramNames(sel.method)
	if len(names) == sel.shape.signature.NumIn() {
		return names[i]
	}
	return fmt.Sprintf("arg%d", i+1)
}

// origin is the generated hook that a chain started from.
type origin struct {
	pc     [1]uintptr
	once   sync.Once
	params []string
}

func (o *origin) paramNames(m *method) []string {
	o.once.Do(func() {
		hook, _ := runtime.CallersFrames(o.pc[:]).Next()
		start, receiver := ".Func("+m.state.funcName+").Call(", ""
		// The name of a method's hook is like app.(*StoreStub).OnGet.
		if _, rest, ok := strings.Cut(hook.Function, "(*"); ok {
			start = fmt.Sprintf(".Call(%q, ", m.name)
			receiver = rest[:strings.IndexAny(rest, "[)")]
		}
		o.params = prologueArgs(readSource(hook.File), receiver, start)
	})
	return o.params
}

// prologueArgs returns the arguments that follow start in a method of receiver,
// or in any func if that is empty.
func prologueArgs(source, receiver, start string) []string {
	for _, decl := range strings.Split(source, "\nfunc ") {
		head, _, _ := strings.Cut(decl, ")")
		head, _, _ = strings.Cut(head, "[")
		if receiver != "" && !strings.HasSuffix(head, "*"+receiver) {
			continue
		}
		if _, rest, ok := strings.Cut(decl, start); ok {
			args, _, _ := strings.Cut(rest, ")")
			return strings.Split(args, ", ")
		}
	}
	return nil
}

// readSource returns "" if the file is gone, as when a test binary runs on
// another machine.
func readSource(file string) string {
	if !filepath.IsAbs(file) {
		file = untrimmed(file)
	}
	data, _ := os.ReadFile(filepath.Clean(file))
	return string(data)
}

// untrimmed undoes -trimpath for a file of the module under test, in which it
// puts the module's path for its folder.
func untrimmed(file string) string {
	dir, _ := os.Getwd()
	for below := ""; dir != below; dir, below = filepath.Dir(dir), dir {
		goMod, _ := os.ReadFile(filepath.Join(dir, "go.mod"))
		for _, line := range strings.Split(string(goMod), "\n") {
			if words := strings.Fields(line); len(words) >= 2 && words[0] == "module" {
				if rest, ok := strings.CutPrefix(file, strings.Trim(words[1], `"`)+"/"); ok {
					return filepath.Join(dir, rest)
				}
			}
		}
	}
	return ""
}
