//go:build go1.21

package stub

import (
	"fmt"
	"os"
	"path"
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

// readSource returns "" if the file is gone, as when a test binary runs on
// another machine. Under -trimpath it finds those of the package under test.
func readSource(file string) string {
	data, err := os.ReadFile(path.Clean(file))
	if err != nil {
		data, _ = os.ReadFile(path.Base(file))
	}
	return string(data)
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
