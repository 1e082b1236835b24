package task

import (
	"math"
	"slices"
)

// Stages returns, for each c from 0 to n − 1, the mean time for which exactly c subtasks are done.
// Their running totals are the means of the order statistics.
func (t *Task) Stages(p Profile) []float64 {
	n, tails := len(t.Servers), t.orderTails()
	floor := slices.Repeat([]float64{only(p.Mean < inf, t.Tolerance*p.Dispersion/float64(n)) + negligible*t.firstTo}, n)
	marks := t.marks
	if t.Dynamic {
		marks = t.serviceMarks()
	}
	counts, room := make([]float64, n+1), make([]float64, n+1)
	stages := t.integrate(t.quadrature(floor...), n, func(y float64, out []float64) {
		if t.Dynamic {
			t.dynamicCounts(y, counts, room)
		} else {
			countDone(t.statesAt(y), counts)
		}
		for c := range out {
			out[c] = only(tails[c] > 1, counts[c])
		}
	}, pointsOf(t.firstFrom, t.reach(marks), marks))
	stages[0] += t.offset + t.firstFrom
	for c := range stages {
		stages[c] = orInf(tails[c] > 1, stages[c])
	}
	return stages
}

// countDone writes the chance that exactly c subtasks are done. It passes over the low counts that
// have become negligible, which saves most of the work when there are many servers.
func countDone(states []state, counts []float64) {
	clear(counts)
	counts[0] = 1
	low, high := 0, 0
	for j := range states {
		done, left := states[j].done, states[j].left
		if done == 0 && left == 1 {
			continue
		}
		band, fewer := counts[low:high+1], 0.0
		for c, chance := range band {
			band[c], fewer = chance*left+fewer*done, chance
		}
		counts[high+1] += fewer * done
		if counts[high+1] > 1e-30 {
			high++
		}
		if len(states) > 32 && counts[low] < 1e-30 && low < high-1 {
			counts[low] = 0
			low++
		}
	}
}

func (t *Task) dynamicCounts(y float64, counts, none []float64) {
	// The chance of being unfinished with no delays at all sets the scale of what is too small to matter.
	n, noneDone, slowest := len(t.Servers), t.splitAt(y).none, 0.0
	for _, server := range t.Servers {
		slowest = math.Max(slowest, server.Law.Survival(y))
	}
	during := t.whileSomeWait(y, noneDone+1e-3*slowest, n, func(states []state, late, some []float64) {
		// By the number done at y: none is the weight with no first finish yet, and some with one.
		clear(none)
		clear(some)
		none[0] = 1
		for j := range states {
			s := &states[j]
			between := s.left - late[j]
			for c := min(j+1, n-1); c > 0; c-- {
				some[c] = some[c]*late[j] + some[c-1]*(between+s.mass) + none[c-1]*s.hit
				none[c] = none[c]*late[j] + none[c-1]*between
			}
			none[0] *= late[j]
		}
	})
	if clear(counts); slices.Max(t.delays) < y {
		countDone(t.afterAllStart(y), counts)
	}
	for c, chance := range during {
		counts[c] += chance
	}
	counts[0] = noneDone
}
