//go:build !unix

package main

import "os"

// peakBytes returns 0: this system does not keep the peak memory of a finished process.
func peakBytes(*os.ProcessState) int64 { return 0 }
