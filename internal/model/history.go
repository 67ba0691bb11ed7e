package model

import "time"

// History is the runs that the backup folder keeps.
type History struct {
	Runs []Run // newest first
	// Undone is the number of runs whose files are all as they were before those runs, as after a restore.
	Undone int
}

// Run is a run that wrote. Its paths are absolute.
type Run struct {
	Time                      time.Time
	Dir                       string // holds its copies
	Created, Updated, Deleted []string
	Counts                    Counts // less Packages and Stubs
	Damage                    error  // why it cannot be read; the lists are then empty
}
