package cluster

import (
	"fmt"
	"math"
	"testing"

	"straggler/engine/internal/rng"
	"straggler/engine/report"
	"straggler/engine/scenario"
)

// build reads a scenario from its fields after the model's.
func build(tb testing.TB, fields string, args ...any) system {
	tb.Helper()
	s, err := parseSystem([]byte(`{"version": 1, "model": "cluster", ` + fmt.Sprintf(fields, args...) + `}`))
	if err != nil {
		tb.Fatal(err)
	}
	return s
}

// must turns an unexpected error into a panic, which fails the test with its line.
func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func solve(tb testing.TB, s system) outcome {
	tb.Helper()
	result := must(s.analyse(tb.Context()))
	if result.solved == nil || result.Metrics["response_mean"].Method != report.Exact {
		tb.Fatalf("%s was not solved exactly: %v", s.marshal(), result.Warnings)
	}
	return result
}

func value(metrics report.Metrics, name string) float64 {
	metric, found := metrics[name]
	if !found {
		return math.NaN()
	}
	return float64(metric.Value)
}

func wantNear(tb testing.TB, what string, got, want, within float64) {
	tb.Helper()
	if got != want && !(math.Abs(got-want) <= within*math.Abs(want)) {
		tb.Errorf("%s is %.12g, want %.12g within %g", what, got, want, within)
	}
}

func atLoad(tb testing.TB, s system, utilisation float64) system {
	capacity := value(must(s.alone(tb.Context())), "max_arrival_rate") * float64(s.queues())
	return must(s.withRate(utilisation * capacity))
}

func pick[T any](r *rng.Stream, choices ...T) T { return choices[r.IntN(len(choices))] }

var (
	allModes = []string{scenario.NoReplication, scenario.TaskReplication, scenario.JobReplication}
	// mildArrivals take every path through the solver, and settle quickly enough to simulate.
	mildArrivals = []string{
		"poisson(rate=1)", "renewal(erlang(k=3, rate=3))", "bursty(rate=1, scv=3)", "bursty(rate=1, scv=3, decay=0.5)",
		"map(d0=[[-3, 2, 0], [0, -4, 3], [2, 0, -2.5]], d1=[[0.5, 0.5, 0], [0, 0, 1], [0.1, 0, 0.4]])", // complex eigenvalues
		"map(d0=[[-1, 0], [0, -4]], d1=[[0, 1], [4, 0]])",                                              // periodic
	}
)

func randomSystem(tb testing.TB, r *rng.Stream, arrivals []string, sizes, queues []int) system {
	s := build(tb, `"arrivals": %q, "job_size": %d, "service_rate": %g, "failure_rate": %g, "correlation": %g, "replication": %q, "dispatch": %q`,
		pick(r, arrivals...), pick(r, sizes...), 0.5+r.Float64(), pick(r, 0, 0.01, 0.1, 0.5), pick(r, 0, 0.3, 1), pick(r, allModes...),
		pick(r, scenario.RoundRobin, scenario.RandomDispatch))
	return s.withQueues(pick(r, queues...))
}
