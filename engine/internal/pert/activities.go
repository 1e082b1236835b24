package pert

import (
	"context"
	"fmt"

	"straggler/engine/internal/model"
	"straggler/engine/report"
	"straggler/engine/scenario"
	"straggler/internal/figure"
)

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
	out.Simulation, out.Tables, out.Findings = all.Simulation, all.Tables, optimism(all.Metrics, s.Unit)
	out.Charts = []report.Chart{{
		ID: "criticality", Title: "Criticality against slack",
		Caption: "Each dot is an activity. Those at the top left decide the finish; those at the bottom right have time to spare.",
		X:       report.Axis{Label: figure.Titled("Mean slack", s.Unit)},
		Y:       report.Axis{Label: "Critical (% of runs)", Range: []report.Number{0, 100}},
		Series:  []report.Series{points},
	}}
	return out, nil
}

// optimism says how far a plan from mean durations falls short, where it clearly does. Where paths
// merge, the mean of the latest exceeds the latest of the means.
func optimism(metrics report.Metrics, unit string) []string {
	planned, found := metrics["planned_time"]
	mean := metrics["response_mean"]
	excess := mean.Value - planned.Value
	if !found || excess <= max(0.01*planned.Value, mean.CI95) {
		return nil
	}
	return []string{fmt.Sprintf("A plan made from mean durations promises %s, but any of several paths can run late: the network takes %s longer on average, and keeps to that plan in %s of runs.",
		figure.WithUnit(float64(planned.Value), unit), figure.Percent(float64(excess/planned.Value)), figure.Percent(float64(metrics["planned_probability"].Value)))}
}
