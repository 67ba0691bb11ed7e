package typecheck

import "testing"

func TestImportPathIsNoUseOfItsName(t *testing.T) {
	for text, want := range map[string]bool{
		`import "example.com/model/v1"; var s model.Span`: false,
		`// Since v1. The corev1.Pod is gone.`:            false,
		`import "example.com/core/v1"; var p *v1.Pod`:     true,
	} {
		if got := hasQualifier(text, "v1"); got != want {
			t.Errorf("hasQualifier(%q) = %v, want %v", text, got, want)
		}
	}
}
