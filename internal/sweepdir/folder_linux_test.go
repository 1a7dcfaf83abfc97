package sweepdir

import (
	"os"
	"path/filepath"
	"strconv"
	"syscall"
	"testing"
)

// NFS turns flock into a lock on all of a file's bytes, which this test takes itself.
func TestTheLockIsOneThatNFSGrants(t *testing.T) {
	folder, err := Open(t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	defer folder.Close()
	lock, err := os.Stat(folder.lock.Path())
	if err != nil {
		t.Fatal(err)
	}
	descriptors, _ := filepath.Glob("/proc/self/fd/*")
	for _, path := range descriptors {
		if info, err := os.Stat(path); err == nil && os.SameFile(info, lock) {
			fd, _ := strconv.Atoi(filepath.Base(path))
			if err := syscall.FcntlFlock(uintptr(fd), syscall.F_SETLK, &syscall.Flock_t{Type: syscall.F_WRLCK}); err != nil {
				t.Error(err)
			}
			return
		}
	}
	t.Error("the lock's file is not open")
}
