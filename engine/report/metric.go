package report

import (
	"encoding/json"
	"slices"
	"strconv"
	"strings"
)

// Method says how a figure was obtained.
type Method string

// The three ways of obtaining a figure.
const (
	Exact       Method = "exact" // a formula, or a numerical solution to the documented tolerance
	Approximate Method = "approximate"
	Simulated   Method = "simulated"
)

// Metric is one figure.
type Metric struct {
	Value  Number
	Method Method
	// CI95 is the half-width of a simulated figure's 95% interval. It is infinite,
	// and left out of the JSON, where no honest interval exists.
	CI95 Number
}

// HasInterval reports whether CI95 means anything.
func (m Metric) HasInterval() bool { return m.Method == Simulated && m.CI95.Finite() }

type metricJSON struct {
	Value  Number  `json:"value"`
	Method Method  `json:"method"`
	CI95   *Number `json:"ci95,omitempty"`
}

// MarshalJSON writes ci95 only where there is an interval.
func (m Metric) MarshalJSON() ([]byte, error) {
	out := metricJSON{Value: m.Value, Method: m.Method}
	if m.HasInterval() {
		out.CI95 = &m.CI95
	}
	return json.Marshal(out)
}

// UnmarshalJSON reads what MarshalJSON writes.
func (m *Metric) UnmarshalJSON(data []byte) error {
	in, quick := readOwnMetric(string(data))
	if !quick {
		in = metricJSON{}
		if err := json.Unmarshal(data, &in); err != nil {
			return err
		}
	}
	*m = Metric{Value: in.Value, Method: in.Method}
	if in.CI95 != nil {
		m.CI95 = *in.CI95
	} else if in.Method == Simulated {
		m.CI95 = Inf()
	}
	return nil
}

// readOwnMetric reads exactly the layout that MarshalJSON writes. A page reads thousands of these on
// its one thread, and starting a decoder for each takes most of the time.
func readOwnMetric(text string) (in metricJSON, ok bool) {
	text, opens := strings.CutPrefix(text, `{"value":`)
	value, text, _ := strings.Cut(text, `,"method":"`)
	method, text, _ := strings.Cut(text, `"`)
	in.Method = Method(method)
	if !opens || !slices.Contains([]Method{Exact, Approximate, Simulated}, in.Method) || in.Value.UnmarshalJSON([]byte(value)) != nil {
		return in, false
	}
	interval, has := strings.CutPrefix(text, `,"ci95":`)
	if !has {
		return in, text == "}"
	}
	in.CI95 = new(Number)
	return in, interval != "null}" && in.CI95.UnmarshalJSON([]byte(strings.TrimSuffix(interval, "}"))) == nil
}

// Metrics holds figures by name, such as "dispersion_mean".
type Metrics map[string]Metric

// Set records an exact or approximate figure.
func (m Metrics) Set(name string, value float64, method Method) {
	m[name] = Metric{Value: Number(value), Method: method}
}

// SetSimulated records a simulated figure with the half-width of its 95% interval.
func (m Metrics) SetSimulated(name string, value, ci95 float64) {
	m[name] = Metric{Value: Number(value), Method: Simulated, CI95: Number(ci95)}
}

// PercentileName names a quantity's percentile: ("response", 99.9) gives "response_p99.9".
func PercentileName(quantity string, percentile float64) string {
	return quantity + "_p" + strconv.FormatFloat(percentile, 'f', -1, 64)
}
