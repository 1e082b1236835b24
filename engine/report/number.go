package report

import (
	"fmt"
	"math"
	"strconv"
)

// Number is a float64 whose JSON form spells infinity as the string "inf".
type Number float64

// Inf is positive infinity.
func Inf() Number { return Number(math.Inf(1)) }

// Finite reports whether n is neither infinite nor NaN.
func (n Number) Finite() bool { return math.Abs(float64(n)) <= math.MaxFloat64 }

// MarshalJSON writes a number, "inf" or "-inf". JSON has no NaN, so that becomes null.
func (n Number) MarshalJSON() ([]byte, error) {
	x := float64(n)
	switch size := math.Abs(x); {
	case math.IsNaN(x):
		return []byte("null"), nil
	case math.IsInf(x, 1):
		return []byte(`"inf"`), nil
	case math.IsInf(x, -1):
		return []byte(`"-inf"`), nil
	case size == 0:
		return []byte("0"), nil
	case size < 1e-6 || size >= 1e21:
		return strconv.AppendFloat(nil, x, 'e', -1, 64), nil
	}
	return strconv.AppendFloat(nil, x, 'f', -1, 64), nil
}

// UnmarshalJSON reads what MarshalJSON writes.
func (n *Number) UnmarshalJSON(data []byte) error {
	switch text := string(data); text {
	case "null":
		*n = Number(math.NaN())
	case `"inf"`:
		*n = Inf()
	case `"-inf"`:
		*n = -Inf()
	default:
		x, err := strconv.ParseFloat(text, 64)
		if err != nil {
			return fmt.Errorf("%s is not a number", text)
		}
		*n = Number(x)
	}
	return nil
}

// Numbers converts a slice of floats.
func Numbers(values []float64) []Number {
	out := make([]Number, len(values))
	for i, v := range values {
		out[i] = Number(v)
	}
	return out
}
