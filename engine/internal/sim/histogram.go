package sim

// The bits of a positive float64 rise with its value, evenly within each power of two. Their top
// bits are therefore the index of a log-linear histogram that suits any time scale.

import "math"

const (
	// coarsestShift leaves 128 bins to each power of two. A narrow law gets finer ones.
	coarsestShift = 45
	// fineBins is the span in bins beyond which bins are merged, until they are the coarsest.
	fineBins = 1024
	// roundOff is the distance, in units of the last place, within which values count as equal.
	roundOff     = 1 << 10
	smallestBits = 1 << 52
	infinityBits = 0x7ff << 52
)

// histogram counts positive finite values. Bin i holds those whose bits>>shift is first+i.
type histogram struct {
	bins            []bin
	first           uint64
	shift           uint
	least, greatest uint64
	zeros           uint64
}

// bin remembers its latest value until one comes twice running, and from then on counts that
// value's repeats. This finds an atom that holds much of a bin, at almost no cost.
type bin struct{ count, repeats, value uint64 }

func newHistogram() *histogram { return &histogram{least: infinityBits} }

func (h *histogram) add(values []float64) {
	for {
		if values = values[h.addWhileInRange(values):]; len(values) == 0 {
			return
		}
		h.widen(values)
	}
}

// addWhileInRange returns the number of values it took. It makes no calls, which keeps it quick.
func (h *histogram) addWhileInRange(values []float64) int {
	bins, first, shift := h.bins, h.first, h.shift&63
	least, greatest := h.least, h.greatest
	taken := 0
	for ; taken < len(values); taken++ {
		bits := math.Float64bits(values[taken])
		i := bits>>shift - first
		if i >= uint64(len(bins)) {
			if binned(bits) {
				break
			}
			if bits != infinityBits {
				h.zeros++
			}
			continue
		}
		least, greatest = min(least, bits), max(greatest, bits)
		b := &bins[i]
		repeats, value := b.repeats, b.value
		if bits-value+roundOff <= 2*roundOff {
			repeats++
		}
		if repeats == 0 {
			value = bits
		}
		b.count, b.repeats, b.value = b.count+1, repeats, value
	}
	h.least, h.greatest = least, greatest
	return taken
}

// widen lays the bins out afresh, with room to spare, so that they cover the values to come.
func (h *histogram) widen(values []float64) {
	for _, x := range values {
		if bits := math.Float64bits(x); binned(bits) {
			h.least, h.greatest = min(h.least, bits), max(h.greatest, bits)
		}
	}
	old := *h
	for h.shift < coarsestShift && h.greatest>>h.shift-h.least>>h.shift > fineBins {
		h.shift++
	}
	const spareBelow, spareAbove = 768, 256
	// The bins never take in zero or infinity, which addWhileInRange finds by their being outside.
	h.first = max(h.least>>h.shift, smallestBits>>h.shift+spareBelow) - spareBelow
	last := min(h.greatest>>h.shift+spareAbove, infinityBits>>h.shift-1)
	h.bins = make([]bin, last-h.first+1)
	for i, from := range old.bins {
		if from.count > 0 {
			h.bins[(old.first+uint64(i))>>(h.shift-old.shift)-h.first].absorb(from)
		}
	}
}

func (b *bin) absorb(other bin) {
	if b.count == 0 || other.repeats > b.repeats {
		b.repeats, b.value = other.repeats, other.value
	}
	b.count += other.count
}

// pack returns the bins that are in use, in their compact form.
func (h *histogram) pack() *bins {
	out := &bins{Zeros: h.zeros}
	if h.bins == nil {
		return out
	}
	out.Shift, out.Least, out.Greatest = h.shift, h.least, h.greatest
	used := h.bins[h.least>>h.shift-h.first : h.greatest>>h.shift-h.first+1]
	out.Counts = make([]uint64, len(used))
	for i, b := range used {
		out.Counts[i] = b.count
		if b.repeats > 0 {
			out.Atoms = append(out.Atoms, atom{Bin: i, Value: math.Float64frombits(b.value), Count: b.repeats + 1})
		}
	}
	return out
}

// binned reports whether bits are those of a positive, normal, finite number. Any other value,
// infinity apart, counts as zero.
func binned(bits uint64) bool { return bits-smallestBits < infinityBits-smallestBits }
