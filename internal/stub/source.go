//go:build go1.21

package stub

import (
	"fmt"
	"os"
	"path"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
)

// site is a place in the user's code.
type site struct {
	function, file string
	line           int
}

func (s site) String() string {
	if s.file == "" || strings.HasPrefix(s.function, "runtime.") {
		return "a goroutine of its own"
	}
	return fmt.Sprintf("%s:%d", path.Base(s.file), s.line)
}

// testSite returns the nearest caller outside the runtime, or one further up:
// with a skip of 1, the caller of the generated method.
func testSite(skip int) site {
	var callers [24]uintptr
	frames := runtime.CallersFrames(callers[:runtime.Callers(1, callers[:])])
	self, more := frames.Next()
	for more {
		var frame runtime.Frame
		frame, more = frames.Next()
		if path.Dir(frame.File) == path.Dir(self.File) || strings.HasPrefix(frame.Function, "reflect.") {
			continue
		}
		if skip--; skip < 0 {
			return site{frame.Function, frame.File, frame.Line}
		}
	}
	return site{}
}

// continues reports whether s is in the same chain of calls as before: on its
// line, or on the next after a dot.
func (s site) continues(before site) bool {
	if s.line != before.line+1 || s.function != before.function {
		return s == before && s.file != ""
	}
	lines := strings.Split(readSource(before.file), "\n")
	return before.line <= len(lines) && strings.HasSuffix(strings.TrimSpace(lines[before.line-1]), ".")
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

func funcPrologue(name string) string { return ".Func(" + name + ").Call(" }

// paramName is for messages only. A binary does not know the names of
// parameters, so it reads them from the prologue in the stub file.
func (sel *selection) paramName(i int) string {
	if names := sel.origin.names(sel.method.name); len(names) == sel.signature.NumIn() {
		return names[i]
	}
	return fmt.Sprintf("arg%d", i+1)
}

// origin is the generated hook that a chain started from.
type origin struct {
	hook     site
	funcName string // of the stub, if that is a func
	once     sync.Once
	params   []string
}

func (o *origin) names(method string) []string {
	o.once.Do(func() {
		start, receiver := funcPrologue(o.funcName), ""
		// The name of a method's hook is like app.(*StoreStub).OnGet.
		if _, rest, ok := strings.Cut(o.hook.function, "(*"); ok {
			start, receiver = fmt.Sprintf(".Call(%q, ", method), rest[:strings.IndexAny(rest, "[)")]
		}
		o.params = prologueArgs(readSource(o.hook.file), receiver, start)
	})
	return o.params
}

// prologueArgs returns the arguments that follow start in a method of receiver,
// or in any func if that is empty.
func prologueArgs(source, receiver, start string) []string {
	for _, decl := range strings.Split(source, "\nfunc ") {
		head, _, _ := strings.Cut(decl, ")")
		if head, _, _ = strings.Cut(head, "["); receiver != "" && !strings.HasSuffix(head, "*"+receiver) {
			continue
		}
		if _, rest, ok := strings.Cut(decl, start); ok {
			args, _, _ := strings.Cut(rest, ")")
			return strings.Split(args, ", ")
		}
	}
	return nil
}
