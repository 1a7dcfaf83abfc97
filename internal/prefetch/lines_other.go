//go:build !amd64

package prefetch

func lines(from, to uintptr) {}
