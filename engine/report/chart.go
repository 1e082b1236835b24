package report

import "encoding/json"

// Chart is a figure's data. Points with an infinite coordinate are gaps.
type Chart struct {
	ID    string `json:"id"`
	Title string `json:"title"`
	// Caption says in a sentence or two how to read the chart.
	Caption string   `json:"caption,omitempty"`
	X       Axis     `json:"x"`
	Y       Axis     `json:"y"`
	Z       Axis     `json:"z,omitzero"` // the colour scale of a Surface
	Series  []Series `json:"series"`
}

// Axis describes one scale of a chart.
type Axis struct {
	// Label includes the unit: "Response time (ms)".
	Label string `json:"label"`
	Log   bool   `json:"log,omitempty"`
	// Whole restricts the ticks to whole numbers.
	Whole bool `json:"whole,omitempty"`
	// Range, if present, is the least and greatest value shown.
	Range []Number `json:"range,omitempty"`
	// Field, if present, is the scenario path whose value this axis gives: "servers[0].delay".
	Field string `json:"field,omitempty"`
}

// Mark is the way a series is drawn.
type Mark string

// The marks a series can use.
const (
	Line    Mark = "line"
	Dashed  Mark = "dashed"  // a reference line, such as the system without delays
	Area    Mark = "area"    // a line with the area under it tinted
	Steps   Mark = "steps"   // a line that holds each value until the next X
	Dots    Mark = "dots"    // points, with error bars if the series has CI95
	Spot    Mark = "spot"    // a few prominent points, each labelled
	Bars    Mark = "bars"    // columns at X
	Stems   Mark = "stems"   // probability masses at X, on a scale of their own
	Trail   Mark = "trail"   // points joined in order, such as a search path
	RuleX   Mark = "rule-x"  // labelled vertical lines at X; Y is unused
	RuleY   Mark = "rule-y"  // labelled horizontal lines at Y; X is unused
	Surface Mark = "surface" // Z[row*len(X)+column] over the evenly spaced grid X by Y
)

// Colour picks a series' colour: a role, or a place in the palette from Palette.
type Colour int

// The colour roles.
const (
	Ink    Colour = 0  // the main result
	Muted  Colour = -1 // a reference or baseline
	Accent Colour = -2 // the simulation, the optimum, or whatever should catch the eye
)

// Palette returns the colour of the i-th server, activity or strategy, counting from 0.
func Palette(i int) Colour { return Colour(i + 1) }

// Series is one set of points.
type Series struct {
	Name   string `json:"name"`
	Mark   Mark   `json:"mark"`
	Colour Colour `json:"colour,omitempty"`
	// Method is empty only for a series that shows an input, such as a limit.
	Method Method   `json:"method,omitempty"`
	X      []Number `json:"x,omitempty"`
	Y      []Number `json:"y,omitempty"`
	Z      []Number `json:"z,omitempty"`
	// CI95, if present, is the half-width of each Y's interval.
	CI95 []Number `json:"ci95,omitempty"`
	// Labels, if present, describes each point.
	Labels []string `json:"labels,omitempty"`
	// Adopt, if present, is the scenario that each point stands for.
	Adopt []json.RawMessage `json:"adopt,omitempty"`
}

// Add appends a point.
func (s *Series) Add(x, y float64) {
	s.X = append(s.X, Number(x))
	s.Y = append(s.Y, Number(y))
}
