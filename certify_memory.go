package exalign

import (
	"math"
	"os"
	"regexp"
	"strconv"
)

// freeMemory returns the bytes that this process can hope to get. Only Linux tells; elsewhere there is no limit.
func freeMemory() int64 {
	free := int64(math.MaxInt64)
	for _, source := range []struct {
		path, pattern string
		unit          int64
	}{
		{"/proc/meminfo", `MemAvailable:\s+(\d+) kB`, 1024},
		{"/proc/self/limits", `Max address space\s+(\d+)`, 1},
		{"/sys/fs/cgroup/memory.max", `^(\d+)`, 1},
		{"/sys/fs/cgroup/memory/memory.limit_in_bytes", `^(\d+)`, 1},
	} {
		text, _ := os.ReadFile(source.path) // a missing file sets no limit
		if match := regexp.MustCompile(source.pattern).FindSubmatch(text); match != nil {
			if n, err := strconv.ParseInt(string(match[1]), 10, 64); err == nil && n > 0 {
				free = min(free, n*source.unit)
			}
		}
	}
	return free
}
