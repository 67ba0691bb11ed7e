package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
)

// The packages that follow adds to a module: one with an interface, and several whose tests use its
// stub. Each # is a number, and each $ the module's path.
const (
	followedPackages, followedTests = 5, 40

	followedSource = `package store

import (
	"context"
	"net/http"
)

type User struct{ ID, Name string }

type Store interface {
	Get(ctx context.Context, id string) (User, error)
	Serve(request *http.Request) error
}
`
	followedHead = `package user#

import (
	"context"
	"testing"

	"$/followed/store"
	"$/internal/stub"
	"$/internal/stub/is"
)
`
	followedTest = `
func TestGet#(t *testing.T) {
	s := stub.New(t, &store.StoreStub{})
	s.OnGet().With(is.AnyContext, "#").Return(store.User{ID: "#"}, nil)
	s.OnGet().Do(func(_ context.Context, id string) (store.User, error) { return store.User{ID: id}, nil })
}
`
)

// follow measures a sync that changes a signature, beside go vet of the packages that use the stub.
func (b *bench) follow(ctx context.Context, title, module string) error {
	dir, env := b.path("followed"), []string{"AUTOSTUB_CACHE=" + b.path("followed-cache")}
	if err := writeFollowed(ctx, dir, module); err != nil {
		return err
	}
	setUp := &trial{name: "first sync", dir: dir, env: env, command: []string{b.autostub}}
	if err := setUp.sample(ctx); err != nil {
		return err
	}
	round := 0
	change := &trial{name: "a changed signature", dir: dir, env: env, command: []string{b.autostub}}
	change.prepare = func() error {
		round++
		return changeSignature(dir, round)
	}
	// The trials take turns, so the first vet sees the sync's changes, and the second sees none.
	// It fails unless the tests have followed.
	vet := []string{"go", "vet", "./followed/..."}
	warm := &trial{name: "go vet after the change", dir: dir, command: vet}
	cached := &trial{name: "go vet, all results cached", dir: dir, command: vet}
	if err := b.alternate(ctx, change, warm, cached); err != nil {
		return err
	}
	uses := 2 * followedPackages * followedTests
	return b.report(fmt.Sprintf("%s: a new signature for %d uses", title, uses), []*trial{change, warm, cached}, []goal{
		{name: "a changed signature / go vet after the change", ratio: timeRatio(change, warm), limit: 1},
	})
}

func writeFollowed(ctx context.Context, dir, module string) error {
	if err := errors.Join(copyTree(dir, module), writeFile(dir, "autostub.json", interfacesOnly)); err != nil {
		return err
	}
	path, err := output(ctx, dir, "go", "list", "-m")
	if err != nil {
		return err
	}
	fill := func(text string, n int) string {
		return strings.NewReplacer("#", strconv.Itoa(n), "$", path).Replace(text)
	}
	for i := range followedPackages {
		text := fill(followedHead, i)
		for n := range followedTests {
			text += fill(followedTest, n)
		}
		if err := writeFile(filepath.Join(dir, "followed", fill("user#", i)), "user_test.go", text); err != nil {
			return err
		}
	}
	return writeFile(filepath.Join(dir, "followed", "store"), "store.go", followedSource)
}

// changeSignature adds a parameter in odd rounds and removes it in even ones. A constant makes each
// version a new one for the build cache.
func changeSignature(dir string, round int) error {
	path := filepath.Join(dir, "followed", "store", "store.go")
	data, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	from, to := "id string)", "id string, fresh bool)"
	if round%2 == 0 {
		from, to = to, from
	}
	text := strings.Replace(string(data), from, to, 1) + fmt.Sprintf("\nconst Round%d = 0\n", round)
	return os.WriteFile(path, []byte(text), 0o600)
}
