package report

import "encoding/json"

// Table is a set of results to be read side by side.
type Table struct {
	ID      string   `json:"id"`
	Title   string   `json:"title"`
	Caption string   `json:"caption,omitempty"`
	Columns []string `json:"columns"`
	Rows    []Row    `json:"rows"`
}

// Row is one line of a table, with a cell for each column.
type Row struct {
	Cells []Cell `json:"cells"`
	// Best marks the winning row.
	Best bool `json:"best,omitempty"`
	// Adopt, if present, is the scenario that the row stands for.
	Adopt json.RawMessage `json:"adopt,omitempty"`
}

// Cell holds a figure, or else text.
type Cell struct {
	Text   string  `json:"text,omitempty"`
	Figure *Metric `json:"figure,omitempty"`
}
