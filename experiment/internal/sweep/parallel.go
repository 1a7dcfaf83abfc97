package sweep

import (
	"context"
	"sync"
	"sync/atomic"
)

// inParallel calls do with 0 to count−1, starting them in order, until ctx is cancelled.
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
