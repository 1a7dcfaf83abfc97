package memory

import (
	"io/fs"
	"math"
	"os"
	"path"
	"runtime"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/sys/unix"
)

func (l *Limit) askSystem() {
	root := os.DirFS("/")
	l.readFiles(root)
	// These two limits count what the process has mapped, and the Go runtime maps over a gigabyte at its start. The
	// part of that which is heap, or is reserved for the heap's current arena, can be used for a run.
	const arena = 64 << 20
	var heap runtime.MemStats
	runtime.ReadMemStats(&heap)
	for _, r := range []struct {
		resource       int
		mapped, source string
	}{
		{unix.RLIMIT_AS, "VmSize:", "the limit on address space (ulimit -v)"},
		{unix.RLIMIT_DATA, "VmData:", "the limit on data (ulimit -d)"},
	} {
		var limit unix.Rlimit
		if unix.Getrlimit(r.resource, &limit) == nil && limit.Cur != unix.RLIM_INFINITY {
			left := float64(limit.Cur) - 1024*readNumber(root, "proc/self/status", r.mapped, 0) + float64(heap.HeapSys)
			l.lower(r.source, min(left+arena, float64(limit.Cur)), left-arena)
		}
	}
}

// readFiles applies the machine's memory, and the limits of the process's control group and of all its ancestors.
func (l *Limit) readFiles(root fs.FS) {
	none := math.Inf(1)
	machine := func(label string) float64 { return 1024 * readNumber(root, "proc/meminfo", label, none) }
	swap := machine("SwapTotal:")
	l.lower("the machine's memory", machine("MemTotal:")+swap, machine("MemAvailable:"))
	groups, _ := fs.ReadFile(root, "proc/self/cgroup") // without it, there is no such limit
	for line := range strings.Lines(string(groups)) {
		_, line, _ = strings.Cut(strings.TrimSpace(line), ":")
		controllers, group, _ := strings.Cut(line, ":")
		if controllers != "" && !slices.Contains(strings.Split(controllers, ","), "memory") {
			continue
		}
		// In a container, only the last of these folders may exist.
		for group, last := path.Join("/", group), ""; group != last; group, last = path.Dir(group), group {
			read := func(file string) float64 {
				return readNumber(root, path.Join("sys/fs/cgroup", controllers, group, file), "", none)
			}
			// Each pair names the file of version 2, and then that of version 1.
			resident := min(read("memory.max"), read("memory.limit_in_bytes"))
			most := min(resident+min(swap, read("memory.swap.max")), read("memory.memsw.limit_in_bytes"))
			l.lower("the memory limit of the container or job", most, resident)
		}
	}
}

// readNumber returns the number after the label with which a line of a file begins, or else the fallback.
func readNumber(root fs.FS, file, label string, fallback float64) float64 {
	text, _ := fs.ReadFile(root, file)
	for line := range strings.Lines(string(text)) {
		if rest, found := strings.CutPrefix(line, label); found {
			digits, _, _ := strings.Cut(strings.TrimSpace(rest), " ")
			if n, err := strconv.ParseUint(digits, 10, 64); err == nil {
				return float64(n)
			}
		}
	}
	return fallback
}
