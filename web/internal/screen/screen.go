// Package screen keeps a document in step with the App, doing as little as it can and a little at a time.
package screen

import (
	"context"
	"slices"
	"strings"

	"straggler/web/internal/state"
	"straggler/web/internal/view"
)

// Screen knows what each region of the document shows.
type Screen struct {
	app   *state.App
	patch func(id, html string)
	shown map[string]drawing
	// next is the region at which an unfinished Draw goes on, so that later regions get their turn.
	next int
}

type drawing struct {
	html  string
	watch state.Watch
	// unpatched says that the document does not have the HTML yet.
	unpatched bool
}

// New returns a screen that puts a region's HTML in the document through patch.
func New(app *state.App, patch func(id, html string)) *Screen {
	return &Screen{app: app, patch: patch, shown: map[string]drawing{}}
}

// Blank reports whether nothing has been drawn yet.
func (s *Screen) Blank() bool { return len(s.shown) == 0 }

// Size returns the length of the HTML that was last drawn in some regions.
func (s *Screen) Size(ids ...string) (size int) {
	for _, id := range ids {
		size += len(s.shown[id].html)
	}
	return size
}

// Draw renders or patches one outdated region after another for as long as goOn allows, and at least
// once. It reports whether the document is then up to date.
func (s *Screen) Draw(goOn func() bool) (finished bool) {
	for begun := false; ; begun = true {
		// Patching can fire events, such as a blur, that change the App.
		regions := view.Regions(s.app)
		skipped := slices.IndexFunc(slices.Concat(regions[s.next:], regions[:s.next]), s.outdated)
		if skipped < 0 {
			s.next = 0
			return true
		}
		if begun && !goOn() {
			return false
		}
		i := (s.next + skipped) % len(regions)
		if s.next = i; s.step(regions[i]) {
			s.next = (i + 1) % len(regions)
		}
	}
}

func (s *Screen) outdated(region view.Region) bool {
	shown := s.shown[region.ID]
	return shown.unpatched || !region.Hold && !s.app.Holds(shown.watch)
}

// step does half of a region's work, and reports whether that was all.
func (s *Screen) step(region view.Region) (done bool) {
	last, drawn := s.shown[region.ID]
	// HTML that the App has since overtaken could undo what is being typed into a field.
	if last.unpatched && s.app.Untouched(last.watch) {
		s.shown[region.ID] = drawing{html: last.html, watch: last.watch}
		s.patch(region.ID, last.html)
		return true
	}
	var html strings.Builder
	html.Grow(len(last.html))
	watch := s.app.Watching(func() {
		if err := region.Content.Render(context.Background(), &html); err != nil {
			panic(err)
		}
	})
	fresh := drawing{html.String(), watch, last.unpatched || !drawn || last.html != html.String()}
	if last.unpatched { // Putting it off again could starve it.
		fresh.unpatched = false
		defer s.patch(region.ID, fresh.html)
	}
	s.shown[region.ID] = fresh
	return !fresh.unpatched
}
