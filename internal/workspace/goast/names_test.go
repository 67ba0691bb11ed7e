package goast

import "testing"

func TestCaseOfNames(t *testing.T) {
	for _, c := range []struct{ name, exported, unexported string }{
		{"", "", ""},
		{"store", "Store", "store"},
		{"Store", "Store", "store"},
		{"ID", "ID", "id"},
		{"QUICListener", "QUICListener", "quicListener"},
		{"Öffnen", "Öffnen", "öffnen"},
		{"öffnen", "Öffnen", "öffnen"},
	} {
		if got := Exported(c.name); got != c.exported {
			t.Errorf("Exported(%q) = %q, want %q", c.name, got, c.exported)
		}
		if got := Unexported(c.name); got != c.unexported {
			t.Errorf("Unexported(%q) = %q, want %q", c.name, got, c.unexported)
		}
	}
}
