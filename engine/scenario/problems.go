package scenario

import (
	"fmt"
	"strings"
)

// Problem is something wrong with one field.
type Problem struct {
	// Path names the field, as in "servers[1].service". It is empty for the file as a whole.
	Path    string `json:"path"`
	Message string `json:"message"`
}

// Problems is the error for bad input.
type Problems []Problem

func (p Problems) Error() string {
	lines := make([]string, len(p))
	for i, problem := range p {
		lines[i] = problem.Message
		if problem.Path != "" {
			lines[i] = problem.Path + ": " + problem.Message
		}
	}
	return strings.Join(lines, "\n")
}

// Invalid returns the error for one bad field.
func Invalid(path, format string, args ...any) error {
	return Problems{{path, fmt.Sprintf(format, args...)}}
}
