package peertest

import (
	"os/exec"
	"strings"
	"testing"
)

// TestRunnersReportFailures wants each mistake in testdata/failing to fail its own
// test, with the stub's message, and no other.
func TestRunnersReportFailures(t *testing.T) {
	if testing.Short() {
		t.Skip("builds a test binary")
	}
	goTest := exec.CommandContext(t.Context(), "go", "test", "-v", "./testdata/failing",
		"-args", "-ginkgo.no-color", "-rapid.nofailfile", "-rapid.seed=1")
	out, err := goTest.CombinedOutput()
	if err == nil {
		t.Error("the tests pass")
	}
	wanted := []string{
		"1 Passed | 3 Failed",
		`MailerStub.Send("missing", "") at failing_test.go:`,
		`MailerStub.Send("worker", "") from failing_test.go:`,
		"to have prefix",
		"--- FAIL: TestSuite/TestMissing",
		"--- PASS: TestSuite/TestRight",
		"--- FAIL: TestRapid",
		"[rapid] draw calls: 5\n",
	}
	for _, text := range wanted {
		if !strings.Contains(string(out), text) {
			t.Errorf("the output lacks %q", text)
		}
	}
	if t.Failed() {
		t.Logf("%s", out)
	}
}
