package sync_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"testing/fstest"
	"time"

	"github.com/autostub/autostub/backup"
	"github.com/autostub/autostub/config"
	"github.com/autostub/autostub/parse"
	"github.com/autostub/autostub/sync"
)

// Run does all that the command does.
func Example() {
	dir := exampleModule()
	defer func() { check(os.RemoveAll(dir)) }()

	cfg, err := config.Load(dir, "")
	check(err)
	result, err := sync.Run(context.Background(), cfg, sync.Request{})
	check(err)

	for _, note := range result.Notes {
		if note.Level >= sync.Warning {
			fmt.Println(note.Error())
		}
	}
	for _, change := range result.Changes {
		fmt.Println(filepath.Base(change.Path), "is new:", change.Old == nil)
	}
	// Output:
	// clock_stub.go is new: true
	// clock.go is new: false
}

// The steps one by one: take the lock, read, plan and write. Unlike Run, they leave tests as they are.
func ExamplePlan() {
	dir := exampleModule()
	defer func() { check(os.RemoveAll(dir)) }()

	cfg, err := config.Load(dir, "")
	check(err)
	unlock, err := backup.Lock(cfg, nil)
	check(err)
	defer unlock()

	project, err := parse.Load(cfg)
	check(err)
	plan := sync.Plan(project, sync.Options{Now: time.Now()})
	check(backup.Apply(cfg, plan))

	fmt.Println(plan.Counts.Added, "stubs added")
	// Output: 2 stubs added
}

func exampleModule() string {
	dir, err := os.MkdirTemp("", "example")
	check(err)
	check(os.CopyFS(dir, fstest.MapFS{
		"go.mod":        {Data: []byte("module example.com/clock\n")},
		"autostub.json": {Data: []byte(`{"runtime": false}`)},
		"clock.go":      {Data: []byte("package clock\n\ntype Clock interface {\n\tNow() int64\n}\n")},
	}))
	return dir
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
