//go:build js && wasm

package browser

import (
	"context"
	"strings"
	"time"

	"straggler/internal/link"
	"straggler/web/internal/pool"
	"straggler/web/internal/state"
	"straggler/web/internal/view"
)

// Even on two cores, the figures, the picture and a chart should not queue for one another.
const (
	fewestWorkers = 3
	mostWorkers   = 8
	// An embed is one of perhaps ten on its page.
	embedWorkers = 1
)

// A page whose picture and editor have more HTML than largePage is drawn in stints, so that it
// makes no long task. Any other is drawn at once, and is never seen half changed.
const (
	largePage = 80_000
	stint     = 6 * time.Millisecond
)

type page struct {
	app *state.App
	// fragment is what the address bar held when last read or written.
	fragment string
	// drawn holds each region's HTML as last put in the DOM.
	drawn        map[string]string
	due, drawing bool
	// next is the region at which an unfinished drawing goes on, or else 0.
	next int
}

// Start takes over the pre-rendered document.
func Start() {
	start, _ := callback(func(value) {
		p := &page{drawn: map[string]string{}, fragment: currentFragment()}
		workers := pool.New(p, poolSize(p.fragment), func(message string) { p.app.Tell(message) })
		p.app = state.New(view.Models(), workers, p)
		p.listen()
		p.app.Navigate(p.fragment)
	})
	glue.call("start", start)
}

func poolSize(fragment string) int {
	if l, _ := link.Parse(fragment); l.Embed {
		return embedWorkers
	}
	cores, _ := window.get("navigator").get("hardwareConcurrency").Int()
	return min(max(cores, fewestWorkers), mostWorkers)
}

// Changed draws once for a whole burst of news from the workers.
func (p *page) Changed() {
	if !p.due {
		p.due = true
		p.drawSoon()
	}
}

func (p *page) drawSoon() { glue.call("soon", once(func(value) { p.draw() })) }

func (p *page) draw() {
	// Patching the DOM can fire events, such as a blur, whose handlers draw.
	if !p.due && p.next == 0 || p.drawing {
		return
	}
	p.due, p.drawing = p.due && p.next > 0, true
	defer func() { p.drawing = false }()
	// The first screen stays until there are figures to replace it, if it shows the same scenario.
	if len(p.drawn) == 0 && p.app.Settling() && !glue.get("linked").truthy() {
		return
	}
	regions := append(view.Regions(p.app), view.Caption(p.app))
	large := len(p.drawn["picture"])+len(p.drawn["editor"]) > largePage
	for began := time.Now(); ; {
		p.patch(regions[p.next])
		if p.next = (p.next + 1) % len(regions); p.next == 0 || large && time.Since(began) > stint {
			break
		}
	}
	status, unfinished := p.app.Status(), p.next > 0 || large && p.due
	if unfinished {
		p.drawSoon()
	}
	if !unfinished || status == "running" {
		glue.call("settle", status, view.Title(p.app), p.app.Theme, p.app.Link.Embed)
	}
}

func (p *page) patch(region view.Region) {
	if region.Hold {
		return
	}
	var html strings.Builder
	html.Grow(len(p.drawn[region.ID]))
	if err := region.Content.Render(context.Background(), &html); err != nil {
		panic(err)
	}
	if last, drawn := p.drawn[region.ID]; !drawn || last != html.String() {
		p.drawn[region.ID] = html.String()
		glue.call("morph", region.ID, html.String())
	}
}
