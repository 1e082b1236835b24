package link_test

import (
	"strings"
	"testing"

	"straggler/internal/link"
)

func TestCaptionSurvivesALink(t *testing.T) {
	const caption = `ρ + 1 &amp; "100%" <b>#1</b>`
	fragment := link.Link{Scenario: []byte("{}"), Caption: caption}.Fragment()
	if strings.ContainsAny(fragment, `"<> `) {
		t.Errorf("%s is not escaped", fragment)
	}
	if read, err := link.Parse(fragment); err != nil || read.Caption != caption {
		t.Errorf("read back %q, %v", read.Caption, err)
	}
}
