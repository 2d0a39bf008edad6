package sizing

import (
	"runtime"

	"golang.org/x/sync/errgroup"
)

// inParallel runs job(0) … job(count − 1) on all cores and returns the first error.
func inParallel(count int, job func(int) error) error {
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i := range count {
		group.Go(func() error { return job(i) })
	}
	return group.Wait()
}
