package memory

import "golang.org/x/sys/unix"

func (l *Limit) askSystem() {
	// macOS adds swap space as it is needed, so only the physical memory is known. A quarter is left to other programs.
	if size, err := unix.SysctlUint64("hw.memsize"); err == nil {
		l.lower("the machine's memory", float64(size), 0.75*float64(size))
	}
}
