package sync_test

import (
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

// The whole flow: load the settings, take the lock, read, plan and write.
func Example() {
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
	for _, note := range plan.Notes {
		fmt.Println(note.Error())
	}
	check(backup.Apply(cfg, plan))

	for _, change := range plan.Changes {
		fmt.Println(filepath.Base(change.Path), "is new:", change.Old == nil)
	}
	// Output:
	// clock_stub.go is new: true
	// clock.go is new: false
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
