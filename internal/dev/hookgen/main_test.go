package main

import (
	"os"
	"testing"
)

func TestHooksAreCurrent(t *testing.T) {
	written, err := os.ReadFile("../../stub/hooks.go")
	if err != nil {
		t.Fatal(err)
	}
	if string(written) != source() {
		t.Error("hooks.go is stale: go run ./internal/dev/hookgen > internal/stub/hooks.go")
	}
}
