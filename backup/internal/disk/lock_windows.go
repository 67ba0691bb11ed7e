package disk

import (
	"crypto/sha256"
	"fmt"
	"path/filepath"
	"runtime"
	"strings"
	"sync"

	"golang.org/x/sys/windows"
)

// Lock takes the lock of a folder. If somebody else holds it, Lock calls waiting once and waits.
// The lock is a named mutex, so it needs no file, and it ends with the process.
func Lock(dir string, waiting func()) (unlock func(), err error) {
	dir, err = filepath.EvalSymlinks(dir)
	if err != nil {
		return nil, err
	}
	name := fmt.Sprintf(`Global\autostub-%x`, sha256.Sum256([]byte(strings.ToLower(dir))))
	locked, release := make(chan error), make(chan struct{})
	var holder sync.WaitGroup
	holder.Go(func() {
		runtime.LockOSThread() // A mutex belongs to a thread.
		mutex, err := acquire(name, waiting)
		locked <- err
		if err == nil {
			<-release
			_ = windows.ReleaseMutex(mutex)
			_ = windows.CloseHandle(mutex)
		}
	})
	if err := <-locked; err != nil {
		return nil, err
	}
	return sync.OnceFunc(func() { close(release); holder.Wait() }), nil
}

func acquire(name string, waiting func()) (windows.Handle, error) {
	mutex, err := windows.CreateMutex(nil, false, windows.StringToUTF16Ptr(name))
	if mutex == 0 { // With a handle, the error only says that the mutex was there already.
		return 0, err
	}
	event, err := windows.WaitForSingleObject(mutex, 0)
	if event == uint32(windows.WAIT_TIMEOUT) {
		waiting()
		_, err = windows.WaitForSingleObject(mutex, windows.INFINITE)
	}
	if err != nil {
		_ = windows.CloseHandle(mutex)
	}
	return mutex, err
}
