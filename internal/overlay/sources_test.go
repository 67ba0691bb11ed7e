package overlay

import "testing"

func TestMayDeclare(t *testing.T) {
	for code, want := range map[string]bool{
		"func Get() {}":                   true,
		"func Get[T any]() {}":            true,
		"func(c*C)Get(){}":                true,
		"func/**/Get/**/() {}":            true,
		"type (Get*int)":                  true,
		"var (\r\n\tput,Get=a,b\r\n)":     true,
		"// Get it.\ntype Get struct{}":   true,
		"// Get it.\nfunc Getter() {}":    false,
		"var _, _ = c.Get(), forGet(nil)": false,
		"var Get":                         false,
	} {
		if got := mayDeclare([]byte("package p\n"+code), "Get"); got != want {
			t.Errorf("%q: got %v", code, got)
		}
	}
}
