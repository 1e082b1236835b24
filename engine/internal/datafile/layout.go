package datafile

// Finding a table's delimiter and header from its first rows.

import (
	"slices"
	"strconv"
	"strings"

	"straggler/engine/scenario"
)

const (
	sampleRows = 1000
	// titleRows is how far down the header may be when rows above it hold numbers.
	titleRows = 20
	missing   = "na nan null none nil timeout timedout error failed fail lost inf"
)

// row is a copy of a scanner's row, with the scanner as it was before it.
type row struct {
	cells  []string
	before scanner
}

// layout is the shape of a table.
type layout struct {
	// body is about to read the first row of data, and sample holds the first of those.
	body   scanner
	sample [][]string
	header []string
	// units is a row of units under the header, if there is one.
	units []string
	width int
	notes []string
}

func sampleOf(s scanner, count int) (rows []row) {
	for before := s; len(rows) < count && s.next(); before = s {
		before.cells = nil
		rows = append(rows, row{slices.Clone(s.cells), before})
	}
	return rows
}

// declared returns a scanner past a spreadsheet's "sep=" line, if the text begins with one.
func declared(text string) (s scanner, found bool) {
	s = scanner{text: text, delimiter: wholeLine}
	rest, found := strings.CutPrefix(strings.ToLower(strings.TrimLeft(text[:min(len(text), 16)], "\" \r\n")), "sep=")
	if found = found && rest != ""; found {
		s.next()
		s.delimiter, s.cells = rest[0], nil
	}
	return s, found
}

func findLayout(text string, options Options) (layout, error) {
	start, found := declared(text)
	var notes []string
	if !found {
		start.delimiter, notes = findDelimiter(text, options)
	}
	rows := sampleOf(start, sampleRows)
	l := layout{notes: notes}
	if l.width, _ = usualWidth(rows); l.width > maxColumns {
		return l, scenario.Invalid("", "the table has more than the limit of %d columns", maxColumns)
	}
	valued := l.valued(rows)
	first := l.firstData(rows, valued)
	if first < 0 {
		return l, scenario.Invalid("", "the file has no numbers or timestamps that form a list or a column")
	}
	for _, r := range rows[:first] {
		cells := r.cells
		if cells[0] == "#" && len(cells) == l.width+1 {
			cells = cells[1:]
		}
		switch n := filled(cells); {
		case l.header != nil && !slices.ContainsFunc(cells, func(c string) bool { return c != "" && Unit(key(c)) == "" }):
			l.units = cells
		case 2*n >= l.width && len(cells) >= min(2, l.width) && (n >= filled(l.header) || n >= l.width) && !lacksAll(cells, valued):
			l.header, l.body = cells, r.before
		}
	}
	if l.header == nil {
		l.body = rows[first].before
	} else if l.body.next(); l.units != nil {
		l.body.next()
	}
	for _, r := range rows[first:] {
		l.sample = append(l.sample, r.cells)
	}
	if l.header != nil && len(l.header) < l.width && start.delimiter == ',' && filled(l.sample[len(l.sample)/2]) > len(l.header) {
		return l, scenario.Invalid("", "line %d has more cells than the header; if its commas are decimal marks, save the file with semicolons between the columns", rows[first+len(l.sample)/2].before.ends+1)
	}
	l.width = max(l.width, len(l.header))
	return l, nil
}

// valued returns the columns that mostly hold values.
func (l *layout) valued(rows []row) (valued []int) {
	for column := range l.width {
		values, others := 0, 0
		for _, r := range rows[min(titleRows, len(rows)/2):] {
			if cell := cellAt(r.cells, column); isValue(cell) {
				values++
			} else if cell != "" && !isMissing(cell) {
				others++
			}
		}
		if values > 0 && values >= others {
			valued = append(valued, column)
		}
	}
	return valued
}

// lacksAll tells a row such as "a,timeout" from a header.
func lacksAll(cells []string, valued []int) bool {
	return !slices.ContainsFunc(valued, func(column int) bool { return !isMissing(cellAt(cells, column)) })
}

// firstData returns the place of the first row that is like most rows, or -1.
func (l *layout) firstData(rows []row, valued []int) int {
	first, headed := -1, false
	for i, r := range rows {
		values := 0
		for _, column := range valued {
			if isValue(cellAt(r.cells, column)) {
				values++
			}
		}
		heading := values == 0 && l.width > 1 && filled(r.cells) >= l.width && !lacksAll(r.cells, valued)
		switch {
		case heading && first < 0:
			headed = true
		case heading && !headed && i < min(titleRows, len(rows)/2):
			first, headed = -1, true // what came before was a preamble, such as "Runs,100"
		case first < 0 && values > 0 && (headed || 2*values >= len(valued)):
			first = i
		}
	}
	return first
}

func findDelimiter(text string, options Options) (delimiter byte, notes []string) {
	const candidates = "\t;|,"
	var shares [len(candidates)]float64
	for i := range shares {
		if width, share := usualWidth(sampleOf(scanner{text: text, delimiter: candidates[i]}, sampleRows)); width > 1 {
			shares[i] = share
		}
	}
	best := slices.Max(shares[:])
	// Commas come last, since the cells between other delimiters may hold decimal commas.
	if i := slices.IndexFunc(shares[:], func(share float64) bool { return share >= 0.7*best }); best > 0 {
		if candidates[i] != ',' {
			return candidates[i], nil
		}
		return commaOrDecimal(text, options)
	}
	rows, split := sampleOf(scanner{text: text, delimiter: blanks}, sampleRows), 0
	for _, r := range rows {
		line := strings.Join(r.cells, " ")
		if _, dated := parseInstant(line, ""); len(r.cells) > 1 && !dated && slices.ContainsFunc(r.cells, isValue) {
			split++
		}
	}
	if 3*split >= 2*len(rows) {
		return blanks, nil
	}
	return wholeLine, nil
}

// commaOrDecimal tells a list such as 12,5 from a table of two columns.
func commaOrDecimal(text string, options Options) (delimiter byte, notes []string) {
	var values, others int
	var heading string
	proved, counting, previous := false, true, -1
	for _, r := range sampleOf(scanner{text: text, delimiter: wholeLine}, sampleRows) {
		line := r.cells[0]
		if !isValue(line) {
			if others++; values == 0 {
				heading, others = line, 0
			}
			continue
		}
		left, right, comma := strings.Cut(line, ",")
		n, _ := strconv.Atoi(left)
		proved = proved || !comma || digitsAt(right) > 1 && right[0] == '0' && digitsAt(right) == len(right)
		values, counting, previous = values+1, counting && (previous < 0 || n == previous+1 || epochUnit(float64(n)) != ""), n
		if counting = counting && comma; strings.Contains(right, ".") && digitsAt(right) != 3 {
			return ',', nil
		}
	}
	_, second, twoHeadings := strings.Cut(heading, ",")
	switch {
	case values <= 4*others || twoHeadings && Unit(key(second)) == "":
		return ',', nil
	case options.Decimal == "comma":
		return wholeLine, nil
	case counting && values > 2 && options.Decimal == "":
		return ',', nil
	case proved || heading != "":
		return wholeLine, nil
	case options.Decimal == "point" || options.Column == "2":
		return ',', nil
	}
	return wholeLine, []string{"Each line was read as one number with a decimal comma. If these are two columns, set the decimal mark to point."}
}

// usualWidth returns the commonest number of cells, and the share of rows that have it.
func usualWidth(rows []row) (width int, share float64) {
	counts := map[int]int{}
	for _, r := range rows {
		if counts[len(r.cells)]++; counts[len(r.cells)] >= counts[width] {
			width = len(r.cells)
		}
	}
	return width, float64(counts[width]) / float64(max(len(rows), 1))
}

func filled(cells []string) (n int) {
	for _, cell := range cells {
		if cell != "" {
			n++
		}
	}
	return n
}

func isValue(cell string) bool {
	_, ok := parseQuantity(cell, 0)
	if !ok {
		_, ok = parseInstant(cell, "")
	}
	return ok
}

func isMissing(cell string) bool {
	return cell == "-" || cell == "?" || len(cell) < 12 && among(key(cell), missing)
}
