package main

import (
	"strings"
	"testing"

	"github.com/autostub/autostub/internal/cache"
)

func TestDemo(t *testing.T) {
	t.Chdir("../..")
	t.Setenv(cache.Variable, "off")
	var out strings.Builder
	if err := run(&out); err != nil {
		t.Fatalf("%v\n%s", err, &out)
	}
	for _, want := range []string{
		"+func (s *UsersStub) Fetch(",
		` 	return User{ID: id, Name: "Ada"}, nil`,
		"+	store.OnFetch().Return(User{}, busy)",
		"2 stubs renamed",
		"ok  	example.com/shop",
	} {
		if !strings.Contains(out.String(), want) {
			t.Errorf("the output lacks %q:\n%s", want, &out)
		}
	}
}
