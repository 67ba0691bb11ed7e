package cli

import (
	"os"
	"runtime"
	"runtime/debug"
)

// DelayCollector puts the first garbage collection off until the heap has about 40 MB, which
// spares a small project all of them. From then on the collector runs as usual.
func DelayCollector() {
	if os.Getenv("GOGC") != "" {
		return
	}
	const tenTimesTheFirstHeap = 1000
	usual := debug.SetGCPercent(tenTimesTheFirstHeap)
	runtime.AddCleanup(new([32]byte), func(percent int) { debug.SetGCPercent(percent) }, usual)
}
