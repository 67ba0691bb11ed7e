package workspace

import "github.com/autostub/autostub/internal/model"

// ScanMemory is a model.Memory that can also keep the scans for stubs on demand, as the cache does.
type ScanMemory interface {
	// RecallScan returns what KeepScan was given for a folder, if its Go files are still the same, or nil.
	RecallScan(dir string) *model.Scan
	KeepScan(dir string, scan *model.Scan)
}

// RecallScan returns the scan of a folder from an earlier run, or nil.
func (w *Workspace) RecallScan(dir string) *model.Scan {
	if memory := scanMemoryFor(w.files, dir); memory != nil {
		return memory.RecallScan(dir)
	}
	return nil
}

// KeepScan remembers the scan of a folder for later runs, if there is a cache.
func (w *Workspace) KeepScan(dir string, scan *model.Scan) {
	if memory := scanMemoryFor(w.files, dir); memory != nil {
		memory.KeepScan(dir, scan)
	}
}

// scanMemoryFor looks beneath the layers of a view for the cache. That knows only the disk, so it
// does not serve a folder with pending changes.
func scanMemoryFor(memory model.Memory, dir string) ScanMemory {
	switch layer := memory.(type) {
	case ScanMemory:
		return layer
	case diskWithMemory:
		return scanMemoryFor(layer.Memory, dir)
	case *pending:
		if !layer.hasChangedFile(dir) {
			return scanMemoryFor(layer.Files, dir)
		}
	}
	return nil
}
