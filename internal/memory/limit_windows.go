package memory

import (
	"unsafe"

	"golang.org/x/sys/windows"
)

func (l *Limit) askSystem() {
	var status struct { // MEMORYSTATUSEX
		length, _                         uint32
		_, availablePhysical, commitLimit uint64
		_                                 [4]uint64
	}
	status.length = uint32(unsafe.Sizeof(status))
	query := windows.NewLazySystemDLL("kernel32.dll").NewProc("GlobalMemoryStatusEx")
	if ok, _, _ := query.Call(uintptr(unsafe.Pointer(&status))); ok != 0 {
		l.lower("the machine's memory", float64(status.commitLimit), float64(status.availablePhysical))
	}
}
