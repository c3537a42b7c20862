// Package reuse lets a worker keep its slices from one sentence pair to the next.
package reuse

// Resize returns a slice of n elements, in the memory of s if they fit. Their values are arbitrary
// in that case, and zero otherwise.
func Resize[T any](s []T, n int) []T {
	if n <= cap(s) {
		return s[:n]
	}
	return make([]T, n, n+n/4)
}
