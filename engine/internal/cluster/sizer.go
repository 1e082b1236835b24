package cluster

import (
	"context"
	"math"

	"straggler/engine/report"
	"straggler/internal/work"
)

// sizer finds the fewest queues that meet limits, in one mode of replication. Another queue never
// lengthens a wait, so it can bisect, and it remembers every size that it has tried.
type sizer struct {
	system
	// floor holds the figures of a job that never waits.
	floor report.Metrics
	tried map[int]report.Metrics
	// order lists the sizes as they were tried.
	order []int
}

func newSizer(ctx context.Context, s system) (*sizer, error) {
	floor, err := s.alone(work.WithProgress(ctx, nil))
	return &sizer{system: s, floor: floor, tried: map[int]report.Metrics{}}, err
}

// atRate returns a sizer for the same jobs arriving at another rate.
func (z *sizer) atRate(rate float64) (*sizer, error) {
	s, err := z.withRate(rate)
	return &sizer{system: s, floor: z.floor, tried: map[int]report.Metrics{}}, err
}

func (z *sizer) maxQueues() int { return z.maxNodes() / z.copies() }

func (z *sizer) try(ctx context.Context, queues int) (report.Metrics, error) {
	if metrics, known := z.tried[queues]; known {
		return metrics, nil
	}
	result, err := z.withQueues(queues).analyse(work.WithProgress(ctx, nil))
	if err != nil {
		return nil, err
	}
	z.tried[queues], z.order = result.Metrics, append(z.order, queues)
	return result.Metrics, ctx.Err()
}

// fewest returns the least number of queues that meets the limits, or 0 if none allowed does.
// A guess of 0 is no guess; a good one saves most of the work.
func (z *sizer) fewest(ctx context.Context, goal limits, guess int) (int, error) {
	offered := z.arrivals.Rate() / float64(z.floor["max_arrival_rate"].Value)
	if !goal.met(z.floor) || offered > float64(z.maxQueues()) {
		return 0, nil
	}
	// The answer is above low and at most high.
	low, high := max(0, int(math.Ceil(offered*saturated))-1), z.maxQueues()+1
	for _, queues := range z.order {
		if goal.met(z.tried[queues]) {
			high = min(high, queues)
		}
	}
	for _, queues := range z.order {
		if queues < high {
			low = max(low, queues)
		}
	}
	next, stride := guess, 1
	if guess == 0 {
		next, stride = 2*low+1, low+1
	}
	for ; high-low > 1; stride *= 2 {
		next = min(next, z.maxQueues())
		if next <= low || next >= high {
			next, stride = (low+high)/2, z.maxQueues()
		}
		metrics, err := z.try(ctx, next)
		if err != nil {
			return 0, err
		}
		if goal.met(metrics) {
			high, next = next, next-stride
		} else {
			low, next = next, next+stride
		}
	}
	if high > z.maxQueues() {
		return 0, nil
	}
	return high, nil
}

// nearest returns the size to settle for where the limits are out of reach, and the best figures
// within reach. The size is the largest allowed if the scenario sets one, and otherwise the least
// that comes close to a job that never waits.
func (z *sizer) nearest(ctx context.Context, goal limits) (queues int, best report.Metrics, err error) {
	if z.Optimise.MaxNodes == nil && !goal.met(z.floor) {
		closeness := 1.01
		if z.floor["response_mean"].Method == report.Simulated {
			closeness = 1.1
		}
		var reachable limits
		for _, l := range goal {
			l.atMost *= max(1, closeness*l.strain(z.floor))
			reachable = append(reachable, l)
		}
		if queues, err = z.fewest(ctx, reachable, 0); queues > 0 || err != nil {
			return queues, z.floor, err
		}
		if math.IsInf(goal.strain(z.floor), 1) {
			return 1, z.floor, nil // nothing helps, so nothing is spent
		}
	}
	best, err = z.try(ctx, z.maxQueues())
	return z.maxQueues(), best, err
}
