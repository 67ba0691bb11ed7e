//go:build !linux

package cache

// Other systems list every folder at every run.

func statFolder(string) (state folderState, known bool) { return folderState{}, false }

func keepsFolderTimes(string) bool { return false }
