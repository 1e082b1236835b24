// Package task gives the laws of one task's finish times: of its first finish T, of its last S,
// which is the service time, and of the dispersion D = S − T.
//
// Until the first finish, static and dynamic delays are the same. So every figure rests either on
// products of the servers' own laws, or on an integral over T of what the others still have to do.
package task

import (
	"math"
	"slices"

	"straggler/engine/internal/numeric"
	"straggler/engine/internal/parallel"
)

// negligible is a probability that no figure can feel.
const negligible = 1e-13

// loose is the tolerance from which far tails get no marks of their own.
const loose = 1e-6

var inf = math.Inf(1)

// Team is the servers, and the way in which their delays end.
type Team struct {
	Servers []*Server
	// Dynamic says that the first finish ends every remaining delay.
	Dynamic   bool
	Tolerance float64
	Meter     *Meter
	// Samples, if set, makes Profile and Late averages over so many fixed tasks.
	Samples int
}

// Finest returns the team with the tolerance for figures that are shown. The error is usually far smaller.
func (team Team) Finest() Team {
	if team.Tolerance = 1e-8; team.Dynamic { // each digit costs twice over in a nested integral
		team.Tolerance = 1e-7
	}
	return team
}

// Shortfall bounds the time that the servers' means lose by counting their spikes as atoms.
func (team Team) Shortfall() (time float64) {
	for _, server := range team.Servers {
		for _, spike := range server.spikes {
			time += (server.Law.CDF(spike.to) - server.Law.CDF(spike.from)) * (spike.to - spike.from)
		}
	}
	return time
}

// Blurs reports whether a time is so short that counting spikes as atoms may have moved it.
func (team Team) Blurs(time float64) bool {
	return slices.ContainsFunc(team.Servers, func(s *Server) bool { return time < 1e4*s.blur() })
}

// Task is a team with its delays. It is not safe for concurrent use.
type Task struct {
	Team
	// Inexact is set once an integral has missed its tolerance.
	Inexact bool

	// Inside the package, times count from the end of the least delay, which is offset.
	offset float64
	delays []float64
	// marks are those of every server that starts by itself, and firstMarks those in T's range.
	marks, firstMarks []mark
	// steep are the further marks of their densities, in no order.
	steep []mark
	// T lies from firstFrom to firstTo, but for a negligible chance and the chance neverFirst that it is infinite.
	firstFrom, firstTo, neverFirst float64
	// cutOff is the chance that is left out of a range.
	cutOff float64
	// lastFrom is the least value of S.
	lastFrom float64
	// unlikelyUntil is lastLikelyFrom, once that is known.
	unlikelyUntil *float64
	instants      []instant
	// services and dispersions are those of the fixed tasks, if the team has Samples.
	services, dispersions []float64
	// now and later are scratch space for the servers' states at two times.
	now   []state
	later []float64
}

// With returns the team's task under some delays, of which one at least is finite.
func (team Team) With(delays []float64) *Task {
	t := &Task{Team: team, offset: slices.Min(delays), delays: slices.Clone(delays), firstFrom: inf, neverFirst: 1}
	t.now, t.later = make([]state, len(delays)), make([]float64, len(delays))
	for j, server := range team.Servers {
		if t.delays[j] -= t.offset; t.delays[j] < inf {
			t.firstFrom, t.neverFirst = math.Min(t.firstFrom, t.delays[j]+server.shape.Min), t.neverFirst*server.shape.Never
		}
	}
	if t.firstFrom == inf {
		t.firstFrom = 0
	}
	// Delays that always end before the first finish are as good as static.
	t.Dynamic = team.Dynamic && slices.Max(t.delays) > t.firstFrom
	if team.Samples > 0 {
		t.sample()
		return t
	}
	if t.cutOff = negligible; team.Tolerance >= loose {
		t.cutOff, t.Servers = team.Tolerance/1000, make([]*Server, len(delays))
		for j, server := range team.Servers {
			t.Servers[j] = server.brief
		}
	}
	firstEnd := inf
	for j, server := range t.Servers {
		start := t.delays[j]
		if server.end > 0 {
			firstEnd = math.Min(firstEnd, start+server.end)
		}
		if start < inf {
			t.marks, t.steep = appendMoved(t.marks, server.marks, start), appendMoved(t.steep, server.steep, start)
		}
		if t.Dynamic && start > t.firstFrom {
			if start < inf {
				t.marks = append(t.marks, mark{at: start})
			}
			start = t.firstFrom
		}
		t.lastFrom = math.Max(t.lastFrom, math.Max(t.firstFrom, start+server.shape.Min))
	}
	if firstEnd < inf {
		t.marks = append(t.marks, mark{at: firstEnd})
	}
	t.marks = thinned(t.marks)
	t.findFirstRange()
	t.markEarlyFirst()
	return t
}

// quadrature returns the settings for an integral. The documented accuracy still passes, where
// rounding allows no better.
func (t *Task) quadrature(floor ...float64) numeric.Quadrature {
	return numeric.Quadrature{Tolerance: t.Tolerance, Enough: math.Max(1e-6, 10*t.Tolerance), Floor: floor, MaxSplits: 300}
}

func (t *Task) integrate(q numeric.Quadrature, size int, f numeric.VectorFunc, points []float64) []float64 {
	values, converged := q.Vector(size, func(x float64, out []float64) {
		if t.Meter.spend(len(t.Servers)) {
			f(x, out)
		} else {
			clear(out)
		}
	}, points)
	t.Inexact = t.Inexact || !converged
	return values
}

// ServiceTail returns the order at which the moments of S become infinite.
func (t *Task) ServiceTail() float64 {
	tail := inf
	for _, server := range t.Servers {
		tail = math.Min(tail, server.shape.TailIndex)
	}
	return tail
}

// DispersionTail is ServiceTail for D, to which a server that all the others wait for adds nothing.
func (t *Task) DispersionTail() float64 {
	tail, leader := inf, t.soleLeader()
	for j, server := range t.Servers {
		if j != leader || len(t.Servers) > 1 && t.neverFirst > 0 {
			tail = math.Min(tail, server.shape.TailIndex)
		}
	}
	return tail
}

// soleLeader returns the server that all the others wait for, or −1.
func (t *Task) soleLeader() int {
	leader := slices.Index(t.delays, 0)
	if slices.ContainsFunc(t.delays[leader+1:], isFinite) || slices.ContainsFunc(t.delays[:leader], isFinite) {
		return -1
	}
	return leader
}

// dispersionUnbounded reports whether the finite values of D have no greatest.
func (t *Task) dispersionUnbounded() bool {
	leader := t.soleLeader()
	for j, server := range t.Servers {
		if j != leader && server.shape.Max == inf {
			return true
		}
	}
	return false
}

// orderTails is ServiceTail for the first finish, the second, and so on.
func (t *Task) orderTails() []float64 {
	tails := make([]float64, len(t.Servers))
	for j, server := range t.Servers {
		tails[j] = server.shape.TailIndex
	}
	return parallel.OrderTails(tails, t.delays)
}

func isFinite(x float64) bool { return x < inf }

// MeanCost estimates the evaluations that Profile spends.
func (t *Task) MeanCost() float64 {
	if !t.Dynamic {
		return nodesOver(len(t.marks)) * float64(len(t.Servers))
	}
	waiting := 0
	for j, server := range t.Servers {
		if t.delays[j] > t.firstFrom {
			waiting += server.corners
		}
	}
	sums := (countCorners(t.firstMarks) + 1) * waiting
	return nodesOver(len(t.marks)+sums) * t.LateCost() / 2
}

// LateCost estimates the evaluations that Late spends.
func (t *Task) LateCost() float64 {
	corners, continuous := 0, false
	for _, server := range t.Servers {
		corners += server.corners
		continuous = continuous || len(server.shape.Kinks) > 0
	}
	if !t.Dynamic {
		corners = min(corners, countCorners(within(t.marks, t.lastLikelyFrom(), inf)))
	}
	nodes := float64(len(t.firstMarks))
	if continuous {
		nodes += 2 * nodesOver(len(t.firstMarks)+min(corners, 2*len(t.marks))/2+len(t.steep)/2)
	}
	return nodes * float64(len(t.Servers))
}

func nodesOver(panels int) float64 { return math.Max(15*float64(min(panels, 100)), 4*float64(panels)) }
