//go:build unix

package handover

import (
	"strings"
	"testing"
)

func TestOnlyToolsThatAreLeftAloneAreHandedOver(t *testing.T) {
	for line, want := range map[string]string{
		"autostub toolexec dir /go/tool/link -V=full":                "/go/tool/link -V=full",
		"autostub toolexec dir /go/tool/vet vet.cfg":                 "/go/tool/vet vet.cfg",
		"autostub toolexec dir /go/tool/compile -V=full":             "",
		"autostub toolexec dir /go/tool/cover -outfilelist":          "",
		"autostub toolexec dir /bin/link /go/tool/compile":           "",
		"autostub toolexec dir /bin/wrapper /go/tool/link x":         "/bin/wrapper /go/tool/link x",
		"autostub toolexec dir wrapper /go/tool/link x":              "",
		"autostub toolexec /tmp/autostub-test-1 /go/compile -V=full": "/go/compile -V=full",
		"autostub toolexec /tmp/autostub-test-1 /go/compile a.go":    "",
		"autostub toolexec dir":                                      "",
		"autostub test -run x ./cmd/link":                            "",
	} {
		if got := strings.Join(commandToRun(strings.Fields(line)), " "); got != want {
			t.Errorf("%s: got %q, want %q", line, got, want)
		}
	}
}
