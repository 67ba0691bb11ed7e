package cache

import (
	"io/fs"
	"syscall"
)

// changeTime catches a file that was changed and then given its old modification time.
func changeTime(info fs.FileInfo) int64 { return info.Sys().(*syscall.Stat_t).Ctim.Nano() }
