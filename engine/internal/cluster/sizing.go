package cluster

// The studies of how the number of nodes depends on the limit, and on the burstiness of arrivals.

import (
	"context"
	"fmt"
	"slices"

	"straggler/engine/internal/dist"
	"straggler/engine/internal/model"
	"straggler/engine/internal/numeric"
	"straggler/engine/report"
	"straggler/engine/scenario"
	"straggler/internal/figure"
	"straggler/internal/work"
)

type limitsOrder struct {
	Scenario []byte
	// Limits descend, and each replaces the scenario's first.
	Limits []float64
}

var limitsJob = work.Define("cluster.limits", func(ctx context.Context, order limitsOrder) (report.Series, error) {
	s, err := parseSystem(order.Scenario)
	if err != nil {
		return report.Series{}, err
	}
	z, err := newSizer(ctx, s)
	if err != nil {
		return report.Series{}, err
	}
	line, goal, queues := s.line(), s.limits(), 0
	line.Mark = report.Steps
	for _, goal[0].atMost = range order.Limits {
		if queues, err = z.fewest(ctx, goal, queues); err != nil || queues == 0 {
			break
		}
		line.Add(goal[0].atMost, float64(queues*s.copies()))
		line.Method = weaker(line.Method, z.tried[queues]["response_mean"].Method)
		line.Adopt = append(line.Adopt, s.withFirstLimit(goal[0].atMost).withQueues(queues).marshal())
	}
	slices.Reverse(line.X)
	slices.Reverse(line.Y)
	slices.Reverse(line.Adopt)
	return line, err
})

func (s system) withFirstLimit(atMost float64) system {
	goal := *s.Optimise
	for _, field := range []**scenario.Number{&goal.AtMost, &goal.MeanAtMost, &goal.SDAtMost} {
		if *field != nil {
			*field = new(scenario.Number(atMost))
			break
		}
	}
	s.Optimise = &goal
	return s
}

// Limits is the study that charts the fewest nodes against the scenario's first limit.
func Limits(ctx context.Context, s *scenario.Cluster, _ model.Options) (*report.Report, error) {
	sys, err := systemWithLimits(ctx, s)
	if err != nil {
		return nil, err
	}
	out, first := report.New(), sys.limits()[0]
	var orders []limitsOrder
	var floors []float64
	for _, mode := range slices.Backward(sys.choices()) {
		one := sys.withMode(mode).withQueues(1)
		floor, err := one.alone(work.WithProgress(ctx, nil))
		if err != nil {
			return nil, err
		}
		if value := floor[first.metric].Value; value.Finite() {
			orders, floors = append(orders, limitsOrder{Scenario: one.marshal()}), append(floors, max(float64(value), float64(floor["service_mean"].Value)/100))
			out.Findings = append(out.Findings, fmt.Sprintf("%s: no number of nodes brings the %s below %s.", one.name(), first.label, sys.time(value)))
		}
	}
	if len(floors) == 0 || !report.Number(slices.Max(floors)).Finite() {
		out.Warn("The %s is infinite however many nodes there are.", first.label)
		return out, nil
	}
	tightest, loosest := 1.02*slices.Min(floors), 2*slices.Max(floors)
	var grid []float64
	if report.Number(first.atMost).Finite() {
		grid, loosest = append(grid, first.atMost), max(loosest, 1.25*first.atMost)
	}
	for _, atMost := range numeric.Geometric(tightest, loosest, 14) {
		grid = append(grid, numeric.Clamp(figure.Round(atMost, 3), 1e-30, 1e30))
	}
	slices.Sort(grid)
	slices.Reverse(grid)
	for i := range orders {
		orders[i].Limits = slices.Compact(slices.Clone(grid))
	}
	lines, err := limitsJob.Map(ctx, "Sizing for each limit", orders, nil)
	if err != nil {
		return nil, err
	}
	chart := report.Chart{
		ID: "limits", Title: "Nodes needed for each limit", Series: slices.DeleteFunc(lines, func(line report.Series) bool { return len(line.X) == 0 }),
		Caption: "A tighter limit takes more nodes. A line starts at the tightest limit tried that its mode can meet with up to " + countNodes(sys.maxNodes()) + ".",
		X:       report.Axis{Label: figure.Titled("Limit on the "+first.label, s.Unit), Log: loosest > 20*tightest}, Y: report.Axis{Label: "Nodes", Whole: true},
	}
	if report.Number(first.atMost).Finite() {
		chart.Series = append(chart.Series, rule(report.RuleX, "Target", first.atMost))
	}
	out.Charts = []report.Chart{chart}
	return out, nil
}

// Poisson is the study that sizes the cluster as if arrivals were Poisson, and then feeds it the real ones.
func Poisson(ctx context.Context, s *scenario.Cluster, _ model.Options) (*report.Report, error) {
	sys, err := systemWithLimits(ctx, s)
	if err != nil {
		return nil, err
	}
	out, goal := report.New(), *sys.Optimise
	if dist.IsPoisson(sys.arrivals) {
		out.Findings = []string{"These arrivals are Poisson already. Choose bursty ones to see what assuming Poisson would cost."}
		return out, nil
	}
	if !sys.varies("nodes") {
		goal.Vary, sys.Optimise = nil, &goal
	}
	assumed, err := sys.withArrivals(fmt.Sprintf("poisson(rate=%g)", sys.arrivals.Rate()))
	if err != nil {
		return nil, err
	}
	var sized [2]offer
	for i, basis := range []system{assumed, sys} {
		offers, chosen, err := basis.provision(work.Portion(ctx, float64(i)/2, float64(i+1)/2))
		if err != nil {
			return nil, err
		}
		sized[i] = offers[chosen]
	}
	systems := []system{assumed.taking(sized[0]), sys.taking(sized[0]), sys.taking(sized[1])}
	lines := []report.Series{
		{Name: "Sized for Poisson, as promised", Mark: report.Dashed, Colour: report.Muted},
		{Name: "Sized for Poisson, as it turns out", Mark: report.Line, Colour: report.Palette(3)},
		{Name: "Sized for the real arrivals", Mark: report.Line},
	}
	table := report.Table{ID: "poisson", Title: "Two ways to size the cluster", Columns: append([]string{"Basis", "Cluster"}, sys.comparisonColumns()...)}
	results := make([]outcome, len(systems))
	for i, one := range systems {
		if results[i], err = one.analyse(work.WithProgress(ctx, nil)); err != nil {
			return nil, err
		}
		results[i].passWarnings(out, lines[i].Name)
		cells := append([]report.Cell{{Text: lines[i].Name}, {Text: sys.describeCluster(one.nodes(), one.mode())}}, sys.comparisonCells(results[i].Metrics)...)
		table.Rows = append(table.Rows, report.Row{Cells: cells, Adopt: one.marshal()})
	}
	chart := sys.tailChart(results, lines)
	chart.ID, chart.Title = "poisson", "What assuming Poisson arrivals would cost"
	chart.Caption = "The dashed line is what a plan that knows only the arrival rate expects. The solid lines are what the real arrivals give."
	out.Charts, out.Tables, out.Findings = []report.Chart{chart}, []report.Table{table}, []string{sys.poissonFinding(sized[0], sized[1], results[1].Metrics)}
	return out, nil
}

func (s system) poissonFinding(assumed, actual offer, delivered report.Metrics) string {
	verdict, needed := "meets", "They need "+s.describeCluster(actual.Nodes, actual.Mode)+"."
	if !s.limits().met(delivered) {
		verdict = "misses"
	}
	if !actual.Met {
		needed = "No cluster of up to " + countNodes(s.maxNodes()) + " meets it."
	}
	return fmt.Sprintf("Assuming Poisson arrivals, you would choose %s. The real arrivals would then give %s, which %s the target of %s. %s",
		s.describeCluster(assumed.Nodes, assumed.Mode), s.describeFigures(delivered), verdict, s.describeLimits(), needed)
}
