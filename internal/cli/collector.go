package cli

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
)

const (
	// roomyHeap holds all that a sync of a small project allocates.
	roomyHeap = 44 << 20
	// roomyCollections are all that a large project needs. A watch goes on, and then holds no more than it must.
	roomyCollections = 3

	// leastPercent keeps the heap near that size while most of it is live.
	leastPercent = 50

	usualPercent   = 100
	usualFirstHeap = 4 << 20
)

// DelayCollector puts each of the first garbage collections off until the heap has about 44 MB.
// From then on the collector runs as usual.
func DelayCollector() {
	if os.Getenv("GOGC") == "" {
		delayCollections(roomyCollections, 0)
	}
}

// delayCollections sets the size of the heap for the next collection, after one that left live bytes.
func delayCollections(count int, live uint64) {
	percent := usualPercent * roomyHeap / usualFirstHeap
	if live > usualFirstHeap {
		percent = int(100*roomyHeap/live) - 100
	}
	if count == 0 || live > roomyHeap {
		debug.SetGCPercent(usualPercent)
		return
	}
	debug.SetGCPercent(max(percent, leastPercent))
	// The cleanup of garbage runs just after the next collection.
	runtime.AddCleanup(new([32]byte), func(count int) { delayCollections(count, liveHeap()) }, count-1)
}

func liveHeap() uint64 {
	sample := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(sample)
	return sample[0].Value.Uint64()
}
