package backup

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"
)

// sourceTree is a project of 500 files of 8 KB in 100 folders, and what a first sync makes of it.
func sourceTree() (sources, synced tree) {
	sources, synced = tree{}, tree{}
	text := strings.Repeat("// a line of source\n", 400)
	for i := range 500 {
		name := fmt.Sprintf("group%d/pkg%d/file%d", i/50, i/5, i)
		sources[name+".go"], synced[name+".go"], synced[name+"_stub.go"] = text, text+"// marked\n", text[:4000]
	}
	return sources, synced
}

// The peer writes the same files in place, with no backup and no care for a kill.
func BenchmarkFirstSync(b *testing.B) {
	sources, synced := sourceTree()
	for _, name := range []string{"Apply", "WriteFile"} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				b.StopTimer()
				s := newSandbox(b, sources)
				plan := s.plan(synced, slices.Sorted(maps.Keys(sources))...)
				b.StartTimer()
				if name == "Apply" {
					s.must(s.apply(plan))
				} else {
					s.write(synced)
				}
			}
		})
	}
}

func BenchmarkOneFile(b *testing.B) {
	sources, synced := sourceTree()
	matched := slices.Sorted(maps.Keys(sources))
	for _, precious := range []bool{false, true} {
		b.Run(fmt.Sprint("flushed=", precious), func(b *testing.B) {
			s := newSandbox(b, sources)
			s.must(s.apply(s.plan(synced, matched...)))
			for i := 0; b.Loop(); i++ {
				plan := s.plan(tree{"group0/pkg0/file0_stub.go": fmt.Sprint(i)}, matched...)
				plan.Changes[0].Precious = precious
				s.must(s.apply(plan))
			}
		})
	}
}

// A save under watch with a full history, beside one that keeps only the latest backup.
func BenchmarkSaveWithHistory(b *testing.B) {
	for _, keepRuns := range []int{1, 100} {
		b.Run(fmt.Sprint("keepRuns=", keepRuns), func(b *testing.B) {
			s := keeping(b, keepRuns, nil)
			saves := 0
			save := func() {
				saves++
				s.must(s.apply(s.plan(tree{"pkg/file_stub.go": fmt.Sprint(saves)})))
			}
			for range keepRuns {
				save()
			}
			for b.Loop() {
				save()
			}
		})
	}
}
