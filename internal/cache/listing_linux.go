package cache

import "golang.org/x/sys/unix"

func statFolder(dir string) (state folderState, known bool) {
	var stat unix.Stat_t
	if unix.Stat(dir, &stat) != nil {
		return folderState{}, false
	}
	device := uint64(stat.Dev) //nolint:unconvert // it has 32 bits on MIPS
	return folderState{Device: device, Inode: stat.Ino, Modified: stat.Mtim.Nano(), Changed: stat.Ctim.Nano()}, true
}

// keepsFolderTimes reports whether a folder's file system gives it a new time whenever its entries
// change. FAT, and many network and FUSE file systems, do not.
func keepsFolderTimes(dir string) bool {
	var stat unix.Statfs_t
	if unix.Statfs(dir, &stat) != nil {
		return false
	}
	switch uint32(stat.Type) {
	case unix.EXT4_SUPER_MAGIC, unix.XFS_SUPER_MAGIC, unix.BTRFS_SUPER_MAGIC, unix.TMPFS_MAGIC:
		return true
	}
	return false
}
