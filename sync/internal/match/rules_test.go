package match

import (
	"fmt"
	"os"
	"strings"
	"testing"
)

func TestManualListsTheRules(t *testing.T) {
	manual, err := os.ReadFile("../../../docs/architecture.md")
	if err != nil {
		t.Fatal(err)
	}
	for i, rule := range Rules {
		if row := fmt.Sprintf("| %d | `%s` | %s |", i+1, rule.Name, rule.Evidence); !strings.Contains(string(manual), row) {
			t.Errorf("docs/architecture.md lacks the row\n%s", row)
		}
	}
}
