package numeric

import "math"

// integration is one adaptive integral in progress.
type integration struct {
	Quadrature
	size    int
	f, tail VectorFunc
	panels  []panel
	beyond  []float64 // the extrapolated part of the tail
	scratch []float64
	spare   []float64
}

func (s *integration) measure(from, to float64, kind panelKind) panel {
	if len(s.spare) == 0 {
		s.spare = make([]float64, 32*s.size)
	}
	p := panel{from, to, kind, s.spare[:s.size], s.spare[s.size : 2*s.size]}
	s.spare = s.spare[2*s.size:]
	switch kind {
	case inTail:
		kronrod(s.tail, &p, s.scratch)
	case narrow:
		threePoint(s.f, &p, s.scratch)
	default:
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
		changed := false
		for i, count := 0, len(s.panels); i < count && !converged && splits < s.MaxSplits; i++ {
			switch p := s.panels[i]; {
			case !exceeds(p.err, limits):
			case p.kind == narrow:
				s.panels[i], changed = s.measure(p.from, p.to, plain), true
			case s.split(i):
				splits, changed = splits+1, true
			}
		}
		if !changed {
			s.Tolerance = math.Max(s.Tolerance, s.Enough)
			for k, value := range values {
				if !(errs[k] <= s.allowed(k, value)) {
					return values, false
				}
			}
			return values, true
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
	if p.kind != inTail && p.from > 0 && p.to > 64*p.from {
		middle = math.Sqrt(p.from) * math.Sqrt(p.to)
	}
	s.panels[i] = s.measure(p.from, middle, p.kind)
	s.panels = append(s.panels, s.measure(middle, p.to, p.kind))
	return true
}
