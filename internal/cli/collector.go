package cli

import (
	"os"
	"runtime"
	"runtime/debug"
)

// DelayCollector puts the first garbage collection off until the heap has about 24 MB, which
// spares a small project all of them. From then on the collector runs as usual.
func DelayCollector() {
	if os.Getenv("GOGC") != "" {
		return
	}
	const percentOfTheUsualFirstHeap = 600
	usual := debug.SetGCPercent(percentOfTheUsualFirstHeap)
	runtime.AddCleanup(new([32]byte), func(percent int) { debug.SetGCPercent(percent) }, usual)
}
