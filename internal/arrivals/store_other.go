//go:build !windows

package arrivals

const deleteOnClose = 0
