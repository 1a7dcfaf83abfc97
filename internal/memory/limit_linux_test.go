package memory

import (
	"math"
	"testing"
	"testing/fstest"
)

func TestLimitsOfTheMachineAndItsControlGroups(t *testing.T) {
	const groups, v1, v2 = "proc/self/cgroup", "sys/fs/cgroup/memory/", "sys/fs/cgroup/"
	for name, c := range map[string]struct {
		files      map[string]string
		most, free float64
	}{
		"no group": {nil, 1024 * 101, 1024 * 50},
		"version 2, with a limit on an ancestor": {map[string]string{
			groups: "0::/job/step\n", v2 + "job/step/memory.max": "max\n",
			v2 + "job/memory.max": "9000\n", v2 + "job/memory.swap.max": "0\n",
		}, 9000, 9000},
		"version 2, with swap": {map[string]string{groups: "0::/\n", v2 + "memory.max": "9000\n"}, 10024, 9000},
		"version 1, in a container": {map[string]string{
			groups:                       "5:cpu:/other\n4:memory:/docker/abc\n0::/\n",
			v1 + "memory.limit_in_bytes": "7000\n", v1 + "memory.memsw.limit_in_bytes": "7500\n",
		}, 7500, 7000},
		"version 1, unlimited": {map[string]string{
			groups: "4:memory:/\n", v1 + "memory.limit_in_bytes": "9223372036854771712\n",
		}, 1024 * 101, 1024 * 50},
	} {
		root := fstest.MapFS{"proc/meminfo": {Data: []byte("MemTotal:  100 kB\nMemAvailable: 50 kB\nSwapTotal: 1 kB\n")}}
		for path, text := range c.files {
			root[path] = &fstest.MapFile{Data: []byte(text)}
		}
		l := Limit{Most: math.Inf(1), Free: math.Inf(1)}
		if l.readFiles(root); l.Most != c.most || l.Free != c.free {
			t.Errorf("%s: the limit is %+v, want %v at most and %v free", name, l, c.most, c.free)
		}
	}
}
