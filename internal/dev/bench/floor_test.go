package main

import (
	"strings"
	"testing"
	"testing/fstest"
)

func TestFloorParsesWhatASyncParses(t *testing.T) {
	good, bad := &fstest.MapFile{Data: []byte("package p\n")}, &fstest.MapFile{Data: []byte("package p\nfunc F() { ( }\n")}
	tree := fstest.MapFS{
		"go.mod": {}, "a.go": good, "sub/b.go": good,
		"a_test.go": bad, "testdata/c.go": bad, "_old/d.go": bad, "nested/go.mod": {}, "nested/e.go": bad,
	}
	if n, err := parseAll(tree); n != 2 || err != nil {
		t.Errorf("got %d files and %v, want 2", n, err)
	}
	tree["sub/f.go"] = bad
	if _, err := parseAll(tree); err == nil || !strings.HasPrefix(err.Error(), "sub/f.go:2:") {
		t.Errorf("got %v, want an error in the body of sub/f.go", err)
	}
}
