package sweep

import (
	"context"
	"sync"
	"sync/atomic"
)

// inParallel calls do(0) to do(count − 1) on the given number of goroutines, starting the calls in that order. It
// starts no more once ctx is cancelled, and always waits for those that have started.
func inParallel(ctx context.Context, count, workers int, do func(i int)) error {
	var next atomic.Int64
	var group sync.WaitGroup
	for range min(workers, count) {
		group.Go(func() {
			for i := int(next.Add(1)) - 1; i < count && ctx.Err() == nil; i = int(next.Add(1)) - 1 {
				do(i)
			}
		})
	}
	group.Wait()
	return ctx.Err()
}
