//go:build !amd64 || purego

package arrivals

func widenMost[T int64 | float64, S unsigned]([]T, []S, int64) int { return 0 }
