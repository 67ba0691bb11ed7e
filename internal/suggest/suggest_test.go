package suggest

import "testing"

func TestNearest(t *testing.T) {
	choices := []string{"status", "stubPackage", "stubPrefix", "watch"}
	for word, want := range map[string]string{
		"wacth": "watch", "STATS": "status", "stub_package": "stubPackage", "prefix": "stubPrefix", "build": "", "": "",
	} {
		if got := Nearest(word, choices); got != want {
			t.Errorf("Nearest(%q) = %q, want %q", word, got, want)
		}
	}
}
