package unreliable

import (
	"context"
	"fmt"
	"math"

	"straggler/engine/internal/model"
	"straggler/engine/internal/numeric"
	"straggler/engine/report"
	"straggler/engine/scenario"
	"straggler/internal/figure"
)

var tailRun = runSize{events: 4e6, stretched: 2e7, fewest: 2000, most: 400_000}

// tailStudy charts the chance that a job outlasts each time, on logarithmic axes.
func tailStudy(ctx context.Context, source *scenario.Unreliable, _ model.Options) (*report.Report, error) {
	s, err := newSystem(source)
	if err != nil {
		return nil, err
	}
	result, err := s.simulated(ctx, tailRun)
	if err != nil {
		return nil, err
	}
	out := result.NewReport()
	depth := math.Min(0.1, 10/float64(out.Simulation.Samples))
	endless := 1 - result.AtMost("job_time", longestJob).Value
	quantile := func(p float64) float64 { return result.Percentile("job_time", 100*p*(1-endless)).Value }
	first, last := quantile(0.02), quantile(1-depth)
	if !(last > 0 && last < inf) {
		out.Warn("Nearly every job takes either no time or for ever, so there is no tail to draw.")
		return out, nil
	}
	if first == 0 {
		first = last / 1000
	}
	first *= 0.9
	chart := report.Chart{
		ID: "tail", Title: "The tail of the job time",
		Caption: "On these axes a power tail is a straight line. This one bends down, so very long jobs are vanishingly rare.",
		X:       report.Axis{Label: figure.Titled("Job time", s.unit()), Log: true},
		Y:       report.Axis{Label: "Chance of taking longer", Log: true, Range: []report.Number{report.Number(depth / 30), 1}},
	}
	line := func(name string, mark report.Mark, colour report.Colour, method report.Method, survival func(float64) float64, end float64) {
		series := report.Series{Name: name, Mark: mark, Colour: colour, Method: method}
		for _, time := range numeric.Geometric(first, end, 100) {
			if chance := survival(time); chance >= depth/30 && chance <= 1+tolerance {
				series.Add(time, math.Min(chance, 1))
			}
		}
		if len(series.X) > 1 {
			chart.Series = append(chart.Series, series)
		}
	}
	exact, err := s.solve(ctx, pointBudget)
	if err != nil {
		return nil, err
	}
	tpt, err := s.tptSolution(ctx)
	if err != nil {
		return nil, err
	}
	for _, solved := range []*solution{exact, tpt} {
		if solved == nil {
			continue
		}
		law, err := solved.law(ctx, depth/30, 5*percentileSteps)
		switch {
		case err != nil:
			return nil, err
		case law != nil && solved == exact:
			line("Exact", report.Line, report.Ink, report.Exact, law.survival, law.exceeded(depth/29))
		case solved == tpt && s.tasks == 1:
			line("Power-tail model", report.Line, report.Palette(0), report.Approximate, solved.chain.service.Survival, 3*last)
		case law != nil:
			line("Power-tail model", report.Line, report.Palette(0), report.Approximate, law.survival, math.Min(3*last, law.exceeded(depth/29)))
		}
	}
	if asymptote, index := s.asymptote(), s.tailIndex(); asymptote != nil {
		line("Asymptote", report.Dashed, report.Ink, report.Approximate, asymptote, 3*last)
		chart.Caption = fmt.Sprintf("On these axes a power tail is a straight line. Far out, this one's slope tends to −%s, the tail index.", figure.Format(index))
		if index == 0 {
			chart.Caption = "On these axes a power tail is a straight line. This one is heavier than any: it keeps flattening."
		}
	} else if s.service.Shape().Never > 0 && index == 0 {
		chart.Caption = "The curve levels off at the chance that a job never ends."
	}
	chart.Series = append(chart.Series, result.Tail("job_time", numeric.Geometric(first, last, 30)))
	out.Charts = []report.Chart{chart}
	return out, nil
}
