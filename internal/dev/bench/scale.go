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

// mostGrowth is how many times as long ten times the job may take.
const mostGrowth = 11

// shape is a kind of module that can be written at any size.
type shape struct {
	name  string
	size  int
	write func(dir string, size int) error
}

// growth measures a first sync of each shape at its size, and at ten times that.
func (b *bench) growth(ctx context.Context, title string, shapes ...shape) error {
	var trials []*trial
	var goals []goal
	for _, s := range shapes {
		small, err := b.firstSyncOf(s, s.size)
		if err != nil {
			return err
		}
		large, err := b.firstSyncOf(s, 10*s.size)
		if err != nil {
			return err
		}
		if err := b.alternate(ctx, small, large); err != nil {
			return err
		}
		trials = append(trials, small, large)
		goals = append(goals, goal{name: s.name, ratio: timeRatio(large, small), limit: mostGrowth})
	}
	return b.report(title, trials, goals)
}

func (b *bench) firstSyncOf(s shape, size int) (*trial, error) {
	dir, err := os.MkdirTemp(b.scratch, "shape-")
	if err != nil {
		return nil, err
	}
	if err := s.write(dir, size); err != nil {
		return nil, err
	}
	lines, err := countLines(dir)
	name := fmt.Sprintf("%s: %d, in %d lines", s.name, size, lines.source)
	return b.firstSync(name, dir, defaultSettings), err
}

// scale measures ten times the code: as more copies of a module, and in one package.
func (b *bench) scale(ctx context.Context, title, module string) error {
	copies := func(dir string, n int) error { return writeCopies(dir, module, n) }
	return b.growth(ctx, title+": ten times the code",
		shape{"copies of the module", 1, copies},
		shape{"files in one package", 200, writePackage})
}

// depth measures ten times the depth of embedding.
func (b *bench) depth(ctx context.Context) error {
	return b.growth(ctx, "ten times the depth of embedding",
		shape{"depth in one package", 100, writeChain},
		shape{"depth across packages", 100, writeChainOfPackages})
}

// The links of a chain of interfaces and of a chain of structs. Each # is a link's number, and
// each $ that of the link before.
const (
	firstLink = `
type Store0 interface{ Close() error }

type Cache0 struct{ Hits int }

func (*Cache0) Close() error { return nil }
`
	addingLink = `
type Store# interface {
	Store$
	Get#(id string) (int, error)
}

type Cache# struct{ Cache$ }

func (*Cache#) Get#(id string) (int, error) { return 0, nil }
`
	// A stub declares each method that it inherits from another package. If these links added
	// methods too, ten times the depth would be a hundred times the stubs.
	wrappingLink = `
import "example.com/chain/p$"

type Store# interface{ p$.Store$ }

type Cache# struct{ p$.Cache$ }

func (*Cache#) Close() error { return nil }
`
	chainModule = "module example.com/chain\n\ngo 1.24\n"
)

func link(text string, n int) string {
	if n == 0 {
		return firstLink
	}
	return strings.NewReplacer("#", strconv.Itoa(n), "$", strconv.Itoa(n-1)).Replace(text)
}

func writeChain(dir string, depth int) error {
	var text strings.Builder
	for n := range depth {
		text.WriteString(link(addingLink, n))
	}
	return errors.Join(writeFile(dir, "go.mod", chainModule), writeFile(dir, "chain.go", "package chain\n"+text.String()))
}

func writeChainOfPackages(dir string, depth int) error {
	for n := range depth {
		name := "p" + strconv.Itoa(n)
		if err := writeFile(filepath.Join(dir, name), "link.go", "package "+name+"\n"+link(wrappingLink, n)); err != nil {
			return err
		}
	}
	return writeFile(dir, "go.mod", chainModule)
}
