package main

import (
	"math"
	"os"
	"regexp"
	"runtime/debug"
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

// heapSlack is how far, in percent, the heap may grow past its live data. Go's default is 100.
const heapSlack = 40

// collectEarly lowers the peak memory, unless the user has set GOGC. The searches' large arrays hold
// few pointers, so collecting more often costs little.
func collectEarly() {
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(heapSlack)
	}
}
