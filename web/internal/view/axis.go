package view

import (
	"math"

	"straggler/engine/report"
)

// axis is a stretch of time laid across the width of a picture.
type axis struct{ from, length float64 }

// roundAxis starts at zero and ends on a tick at or past reach.
func roundAxis(reach float64) axis {
	if !(reach > 0) || math.IsInf(reach, 1) {
		return axis{0, 1}
	}
	step := axis{0, reach}.step()
	return axis{0, step * math.Ceil(reach/step)}
}

// step is 1, 2 or 5 times a power of ten, and gives about six ticks.
func (x axis) step() float64 {
	power := math.Pow(10, math.Floor(math.Log10(x.length/7)))
	for _, multiple := range []float64{1, 2, 5} {
		if x.length/(power*multiple) <= 7 {
			return power * multiple
		}
	}
	return power * 10
}

func (x axis) ticks() (ticks []float64) {
	step := x.step()
	for i := math.Ceil(x.from / step); i*step <= (x.from+x.length)*(1+1e-9) && len(ticks) < 10; i++ {
		ticks = append(ticks, i*step)
	}
	return ticks
}

// fraction places a time between the axis's ends, 0 and 1.
func (x axis) fraction(t report.Number) float64 {
	return min(max((float64(t)-x.from)/x.length, 0), 1)
}

// place is the style of something that lasts from one time to another.
func (x axis) place(from, to report.Number) string {
	return "left:" + percent(x.fraction(from)) + ";width:" + percent(x.fraction(to)-x.fraction(from))
}
