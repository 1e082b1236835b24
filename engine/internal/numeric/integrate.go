// Package numeric holds the integration, root finding and one-dimensional minimisation that the models share.
// Every tolerance is relative, so microseconds and days both work.
package numeric

import (
	"math"
	"slices"
)

// VectorFunc writes several functions' values at x into out.
type VectorFunc func(x float64, out []float64)

// Quadrature is adaptive Gauss–Kronrod integration. The zero value is ready to use.
type Quadrature struct {
	// Tolerance is the relative error allowed in each component: 1e-9 unless set.
	Tolerance float64
	// Floor is, for each component, an absolute error that is also good enough. Give one for a
	// component that may cancel to zero, or +Inf for one that should only ride along on the others' nodes.
	Floor []float64
	// TailScale is roughly the length over which the integrand changes just past the last finite
	// point. Unless set, it is the width of the finite range, or failing that the last point's size.
	TailScale float64
	// MaxSplits bounds the work: 2000 unless set.
	MaxSplits int
}

// Integrate returns the integral of f from the first point to the last, which may be +Inf, and
// whether it reached the relative tolerance. See Quadrature.Vector.
func Integrate(f func(float64) float64, points []float64, tolerance float64) (value float64, converged bool) {
	return Quadrature{Tolerance: tolerance}.Scalar(f, points)
}

// Scalar is Vector for one function.
func (q Quadrature) Scalar(f func(float64) float64, points []float64) (value float64, converged bool) {
	values, converged := q.Vector(1, func(x float64, out []float64) { out[0] = f(x) }, points)
	return values[0], converged
}

// Vector integrates size functions over shared nodes, from the first of the ascending points to the
// last, which may be +Inf. Put a point at every jump, kink and singularity, and near any feature much
// narrower than the gap it lies in; f is not evaluated at the points. A tail that falls as a power
// is extrapolated, and one that does not fall fast enough gives an infinite value that has not converged.
func (q Quadrature) Vector(size int, f VectorFunc, points []float64) (values []float64, converged bool) {
	if q.Tolerance == 0 {
		q.Tolerance = 1e-9
	}
	if q.MaxSplits == 0 {
		q.MaxSplits = 2000
	}
	s := integration{Quadrature: q, size: size, f: f, scratch: make([]float64, kronrodPoints*size), beyond: make([]float64, size)}
	s.panels = make([]panel, 0, len(points)+16)
	settled := true
	for i := 1; i < len(points); i++ {
		switch from, to := points[i-1], points[i]; {
		case !(from < to):
		case math.IsInf(to, 1):
			settled = s.addTail(points[0], from)
		default:
			s.panels = append(s.panels, s.measure(from, to, false))
		}
	}
	values, converged = s.refine()
	return values, converged && settled
}

// Breaks returns from, the points strictly between from and to in ascending order without repeats, and to.
func Breaks(from, to float64, points ...float64) []float64 {
	breaks := append(make([]float64, 0, len(points)+2), from)
	for _, x := range points {
		if from < x && x < to {
			breaks = append(breaks, x)
		}
	}
	slices.Sort(breaks)
	return append(slices.Compact(breaks), to)
}

type integration struct {
	Quadrature
	size    int
	f, tail VectorFunc
	panels  []panel
	beyond  []float64 // the extrapolated part of the tail
	scratch []float64
	spare   []float64
}

func (s *integration) measure(from, to float64, inTail bool) panel {
	if len(s.spare) == 0 {
		s.spare = make([]float64, 32*s.size)
	}
	p := panel{from, to, inTail, s.spare[:s.size], s.spare[s.size : 2*s.size]}
	s.spare = s.spare[2*s.size:]
	if inTail {
		kronrod(s.tail, &p, s.scratch)
	} else {
		kronrod(s.f, &p, s.scratch)
	}
	return p
}

func (s *integration) allowed(k int, value float64) float64 {
	allowed := s.Tolerance * math.Abs(value)
	if k < len(s.Floor) && s.Floor[k] > allowed {
		return s.Floor[k]
	}
	return allowed
}

// total sums the panels' values and errors, and finds the largest error.
func (s *integration) total(values, errs, worst []float64) {
	copy(values, s.beyond)
	clear(errs)
	clear(worst)
	for i := range s.panels {
		p := &s.panels[i]
		for k, err := range p.err {
			values[k] += p.value[k]
			errs[k] += err
			if err > worst[k] {
				worst[k] = err
			}
		}
	}
}

// refine halves the worst panels, in rounds, until every component is within its tolerance.
func (s *integration) refine() (values []float64, converged bool) {
	values = make([]float64, s.size)
	errs, limits := make([]float64, s.size), make([]float64, s.size)
	for splits := 0; ; {
		s.total(values, errs, limits)
		converged = true
		for k := range values {
			if errs[k] <= s.allowed(k, values[k]) {
				limits[k] = math.Inf(1)
			} else {
				converged, limits[k] = false, limits[k]/8
			}
		}
		before := splits
		for i, count := 0, len(s.panels); i < count && !converged && splits < s.MaxSplits; i++ {
			if exceeds(s.panels[i].err, limits) && s.split(i) {
				splits++
			}
		}
		if splits == before {
			return values, converged
		}
	}
}

func exceeds(errs, limits []float64) bool {
	for k, err := range errs {
		if err > limits[k] {
			return true
		}
	}
	return false
}

// split halves a panel, unless its nodes would then run into its ends.
func (s *integration) split(i int) bool {
	p := s.panels[i]
	middle := p.from + (p.to-p.from)/2
	if p.to-p.from < 2e-13*math.Abs(middle) || p.to-p.from < 1e-290 {
		return false
	}
	if !p.inTail && p.from > 0 && p.to > 64*p.from {
		middle = math.Sqrt(p.from) * math.Sqrt(p.to)
	}
	s.panels[i] = s.measure(p.from, middle, p.inTail)
	s.panels = append(s.panels, s.measure(middle, p.to, p.inTail))
	return true
}
