package report

// Sketch is a thumbnail of a distribution, or the rate of an arrival process.
type Sketch struct {
	Mean Number `json:"mean"`
	SD   Number `json:"sd"`
	// Rate is set for an arrival process only; Mean is then the mean gap.
	Rate Number `json:"rate,omitempty"`
	// Masses are the probabilities of equal steps from 0 to Reach.
	Masses []Number `json:"masses,omitempty"`
	Reach  Number   `json:"reach,omitempty"`
}
