package pert

import (
	"context"
	"slices"

	"straggler/engine/internal/model"
	"straggler/engine/internal/sim"
	"straggler/engine/report"
	"straggler/engine/scenario"
	"straggler/internal/figure"
)

// Distributions charts the dispersion and the response time, beside those without the controlled delays.
func Distributions(ctx context.Context, s *scenario.Network, _ model.Options) (*report.Report, error) {
	n, err := networkOf(s)
	if err != nil {
		return nil, err
	}
	plan, err := n.planFor(s, analysisDraws)
	if err != nil {
		return nil, err
	}
	networks := []*network{n}
	if none := make([]float64, len(n.Controlled)); !slices.Equal(none, n.controlledDelays()) {
		networks = append(networks, n.with(none))
	}
	results := make([]*sim.Result, len(networks))
	for i, each := range networks {
		if results[i], err = each.simulate(ctx, plan, false); err != nil {
			return nil, err
		}
	}
	out := results[0].NewReport()
	if len(n.ends) > 1 {
		out.Charts = append(out.Charts, cdfChart(results, dispersion, "How far apart the ends finish", figure.Titled("Dispersion", s.Unit)))
	}
	out.Charts = append(out.Charts, cdfChart(results, response, "How long the whole network takes", figure.Titled("Response time", s.Unit)))
	return out, nil
}

func cdfChart(results []*sim.Result, quantity, title, label string) report.Chart {
	chart := report.Chart{
		ID: quantity, Title: title, Caption: "The share of runs at or below each value, with its 95% interval. Further left is better.",
		X: report.Axis{Label: label}, Y: report.Axis{Label: "Share of runs", Range: []report.Number{0, 1}},
	}
	var grid []float64
	for _, result := range results {
		grid = append(grid, result.Grid(quantity, 99.5, 80/len(results))...)
	}
	slices.Sort(grid)
	grid = slices.Compact(grid)
	for i, result := range results {
		series := result.CDF(quantity, grid)
		series.Name, series.Mark, series.Colour = "This network", report.Line, report.Ink
		if i > 0 {
			series.Name, series.Mark, series.Colour = "Without controlled delays", report.Dashed, report.Muted
		}
		chart.Series = append(chart.Series, series)
	}
	return chart
}

// Activities gives the table of criticality and slack, and a chart of one against the other.
func Activities(ctx context.Context, s *scenario.Network, _ model.Options) (*report.Report, error) {
	all, err := Analyse(ctx, s)
	if err != nil {
		return nil, err
	}
	points := report.Series{Name: "Activities", Mark: report.Dots, Method: all.Metrics["response_mean"].Method}
	for _, row := range all.Tables[0].Rows {
		critical := row.Cells[criticalColumn].Figure
		points.Add(float64(row.Cells[slackColumn].Figure.Value), float64(critical.Value))
		points.Labels = append(points.Labels, row.Cells[nameColumn].Text)
		if critical.HasInterval() {
			points.CI95 = append(points.CI95, critical.CI95)
		}
	}
	out := report.New()
	out.Simulation, out.Tables = all.Simulation, all.Tables
	out.Charts = []report.Chart{{
		ID: "criticality", Title: "Criticality against slack",
		Caption: "Each dot is an activity. Those at the top left decide the finish; those at the bottom right have time to spare.",
		X:       report.Axis{Label: figure.Titled("Mean slack", s.Unit)},
		Y:       report.Axis{Label: "Critical (% of runs)", Range: []report.Number{0, 100}},
		Series:  []report.Series{points},
	}}
	return out, nil
}
