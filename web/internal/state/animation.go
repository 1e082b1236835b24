package state

import (
	"math"
	"strconv"
	"time"

	"straggler/engine/report"
	"straggler/internal/jsondoc"
)

// The animation's two results.
const (
	OwnFilm   = "film"
	RivalFilm = "rival-film"
)

const (
	filmTasks = 100
	frameTime = 30 * time.Millisecond
	// secondsPerArrival is how long the mean gap between tasks lasts on screen at normal speed.
	secondsPerArrival = 2.5
)

// AnimationPanel plays the simulator's timelines for two policies on the same random numbers.
var AnimationPanel = Panel{ID: "animation", Label: "Animation", Wants: func(a *App) []Want {
	options := map[string]string{"tasks": strconv.Itoa(filmTasks)}
	wants := []Want{a.Study(OwnFilm, "timeline", options)}
	if rival := a.Rival(); rival.Scenario != nil {
		want := a.Study(RivalFilm, "timeline", options)
		want.Input = string(jsondoc.Marshal(rival.Scenario))
		wants = append(wants, want)
	}
	return wants
}}

// Playback is the animation's clock.
type Playback struct {
	Playing bool
	// Time is on the simulation's clock.
	Time float64
	// take tells a stale frame timer from the live one.
	take int
}

func init() {
	actions["play"] = func(a *App, _ string) {
		p := &a.Playback
		if p.Playing = !p.Playing; p.Playing && p.Time >= a.FilmLength() {
			p.Time = 0
		}
		p.take++
		a.nextFrame(p.take)
	}
	actions["step"] = func(a *App, _ string) { a.Playback.Playing, a.Playback.Time = false, a.nextEvent() }
	actions["rewind"] = func(a *App, _ string) { a.Playback.Time = 0 }
}

func (a *App) nextFrame(take int) {
	shown := time.Now()
	a.platform.After(frameTime, func() {
		p := &a.Playback
		if take != p.take || !p.Playing {
			return
		}
		speed, err := strconv.ParseFloat(a.Setting("animation.speed"), 64)
		if err != nil {
			speed = 1
		}
		// A hidden tab's timers stall; the film then waits too.
		elapsed := min(time.Since(shown), 8*frameTime).Seconds()
		length := a.FilmLength()
		p.Time = min(p.Time+speed*elapsed/secondsPerArrival*length/filmTasks, length)
		panel, _ := a.Panel()
		p.Playing = p.Time < length && panel.ID == "animation"
		a.nextFrame(take)
		a.platform.Changed()
	})
}

// Film returns a timeline that the animation is showing, or nil.
func (a *App) Film(view string) *report.Timeline {
	result := a.Result(view)
	if result.Report == nil || result.Failure != nil || view == RivalFilm && a.Rival().Scenario == nil {
		return nil
	}
	return result.Report.Timeline
}

// FilmLength is the last arrival's time. Past that the queues would drain, which the system's never do.
func (a *App) FilmLength() float64 {
	film := a.Film(OwnFilm)
	if film == nil || len(film.Tasks) == 0 {
		return 0
	}
	return float64(film.Tasks[len(film.Tasks)-1].Arrival)
}

func (a *App) nextEvent() float64 {
	next := a.FilmLength()
	for _, view := range []string{OwnFilm, RivalFilm} {
		film := a.Film(view)
		if film == nil {
			continue
		}
		for _, span := range film.Spans {
			for _, t := range []report.Number{span.From, span.To} {
				if float64(t) > a.Playback.Time {
					next = min(next, float64(t))
				}
			}
		}
	}
	return next
}

// Policy is another way to run the same servers.
type Policy struct {
	ID, Label string
	// Scenario is nil for the choice of no second policy.
	Scenario jsondoc.Object
}

// Rivals lists the policies that can play beside the scenario's own.
func (a *App) Rivals() []Policy {
	servers := len(a.Doc.List("servers"))
	policy := func(model, mode string, delay func(server int) float64) jsondoc.Object {
		doc := a.Doc.With("model", model).With("delay_mode", mode).With("delays_by_queue", nil).With("optimise", nil)
		for i := range servers {
			doc = doc.With(jsondoc.Index("servers", i)+".delay", jsondoc.Number(delay(i)))
		}
		return doc
	}
	none := func(int) float64 { return 0 }
	leader := a.slowestServer()
	follow := func(server int) float64 {
		if server == leader {
			return 0
		}
		return math.Inf(1)
	}
	return []Policy{
		{"fork-join", "Fork-join, no delays", policy("fork-join", "static", none)},
		{"split-merge", "Split-merge, no delays", policy("split-merge", "static", none)},
		{"leader", "Fork-join, the rest wait for the slowest", policy("fork-join", "dynamic", follow)},
		{"merge-leader", "Split-merge, the rest wait for the slowest", policy("split-merge", "dynamic", follow)},
		{"online", "Fork-join, online delays", policy("fork-join", "online", none)},
		{"none", "Nothing", nil},
	}
}

// Rival returns the chosen second policy. By default that is the same model
// without its controls or, if it has none, the other model.
func (a *App) Rival() Policy {
	chosen := a.Setting("animation.rival")
	if chosen == "" {
		controlled := a.Doc.Text("delay_mode") == "online" || a.Doc.Get("delays_by_queue") != nil
		for i := range a.Doc.List("servers") {
			delay, _ := a.Doc.Float(jsondoc.Index("servers", i) + ".delay")
			controlled = controlled || delay > 0
		}
		if (a.Doc.Text("model") == "split-merge") == controlled {
			chosen = "split-merge"
		}
	}
	rivals := a.Rivals()
	for _, rival := range rivals {
		if rival.ID == chosen {
			return rival
		}
	}
	return rivals[0]
}

func (a *App) slowestServer() (slowest int) {
	var longest report.Number
	for i := range a.Doc.List("servers") {
		if sketch, _ := a.Sketch(jsondoc.Index("servers", i) + ".service"); sketch.Mean > longest {
			slowest, longest = i, sketch.Mean
		}
	}
	return slowest
}
