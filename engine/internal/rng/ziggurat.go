package rng

// Exponential and normal draws by Marsaglia and Tsang's ziggurat: 256 stacked
// boxes of equal area cover the density, and about 98% of draws fall in the
// part of a box that lies wholly under it. A word's low byte picks the box and
// its top 53 bits the position.

import "math"

type box struct {
	step  float64 // the box's width over the range of positions
	inner float64 // the density is above the box's top up to here
	low   float64 // heights of the bottom and the top
	high  float64
}

// Where the base box gives way to the tail.
const (
	expEdge    = 7.69711747013104972
	normalEdge = 3.6541528853610088
)

var (
	expBoxes = stack(expEdge, math.Exp(-expEdge), 0x1p-53,
		func(x float64) float64 { return math.Exp(-x) },
		func(y float64) float64 { return -math.Log(y) })
	normalBoxes = stack(normalEdge, math.Sqrt(math.Pi/2)*math.Erfc(normalEdge/math.Sqrt2), 0x1p-52,
		func(x float64) float64 { return math.Exp(-x * x / 2) },
		func(y float64) float64 { return math.Sqrt(-2 * math.Log(y)) })
)

func stack(edge, tailArea, unit float64, density, inverse func(float64) float64) (boxes [256]box) {
	height := density(edge)
	area := edge*height + tailArea
	boxes[0] = box{step: area / height * unit, inner: edge, high: height}
	for i := 1; i < len(boxes); i++ {
		width := boxes[i-1].inner
		boxes[i] = box{step: width * unit, low: height, high: 1}
		if i < len(boxes)-1 {
			height += area / width
			boxes[i].inner, boxes[i].high = inverse(height), height
		}
	}
	return boxes
}

// Exp returns an exponential number with mean 1.
func (r *Stream) Exp() float64 {
	word := r.Uint64()
	b := &expBoxes[uint8(word)]
	x := top53(word) * b.step
	if x < b.inner {
		return x
	}
	return r.expOutside(b, x)
}

func (r *Stream) expOutside(b *box, x float64) float64 {
	if b.low == 0 {
		return expEdge + r.Exp()
	}
	// Partial sums of the series for exp(−t) bound the density on both sides, and nearly always decide.
	y, t := b.low+r.Float64()*(b.high-b.low), x-b.inner
	above := b.high * (1 - t + t*t/2)
	if y < above && (y < above-b.high*t*t*t/6 || y < math.Exp(-x)) {
		return x
	}
	return r.Exp()
}

// FillExp fills out with mean × Exp().
func (r *Stream) FillExp(out []float64, mean float64) {
	s0, s1, s2, s3 := r.s0, r.s1, r.s2, r.s3
	var word uint64
	for i := range out {
		word, s0, s1, s2, s3 = advance(s0, s1, s2, s3)
		b := &expBoxes[uint8(word)]
		x := top53(word) * b.step
		if x >= b.inner {
			r.s0, r.s1, r.s2, r.s3 = s0, s1, s2, s3
			x = r.expOutside(b, x)
			s0, s1, s2, s3 = r.s0, r.s1, r.s2, r.s3
		}
		out[i] = mean * x
	}
	r.s0, r.s1, r.s2, r.s3 = s0, s1, s2, s3
}

func signed53(word uint64) float64 { return float64(int64(word) >> 11) }

// Normal returns a standard normal number.
func (r *Stream) Normal() float64 {
	word := r.Uint64()
	b := &normalBoxes[uint8(word)]
	x := signed53(word) * b.step
	if math.Abs(x) < b.inner {
		return x
	}
	return r.normalOutside(b, x)
}

func (r *Stream) normalOutside(b *box, x float64) float64 {
	for b.low == 0 {
		if excess := r.Exp() / normalEdge; 2*r.Exp() > excess*excess {
			return math.Copysign(normalEdge+excess, x)
		}
	}
	if b.low+r.Float64()*(b.high-b.low) < math.Exp(-x*x/2) {
		return x
	}
	return r.Normal()
}

// FillNormal fills out with mean + sd × Normal().
func (r *Stream) FillNormal(out []float64, mean, sd float64) {
	s0, s1, s2, s3 := r.s0, r.s1, r.s2, r.s3
	var word uint64
	for i := range out {
		word, s0, s1, s2, s3 = advance(s0, s1, s2, s3)
		b := &normalBoxes[uint8(word)]
		x := signed53(word) * b.step
		if math.Abs(x) >= b.inner {
			r.s0, r.s1, r.s2, r.s3 = s0, s1, s2, s3
			x = r.normalOutside(b, x)
			s0, s1, s2, s3 = r.s0, r.s1, r.s2, r.s3
		}
		out[i] = mean + sd*x
	}
	r.s0, r.s1, r.s2, r.s3 = s0, s1, s2, s3
}
