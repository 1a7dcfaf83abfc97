//go:build !linux && !darwin && !windows

package memory

func (*Limit) askSystem() {}
