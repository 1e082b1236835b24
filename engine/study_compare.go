package engine

import (
	"context"

	"straggler/engine/internal/compare"
	"straggler/engine/internal/model"
	"straggler/engine/report"
	"straggler/engine/scenario"
)

// The comparison belongs to two models. Files initialise in order of name, so both are registered by now.
func init() {
	for _, name := range []string{scenario.SplitMerge, scenario.ForkJoin} {
		models[name].studies["compare"] = func(ctx context.Context, s scenario.Scenario, options model.Options) (*report.Report, error) {
			return compare.Study(ctx, s.(*scenario.Parallel), options)
		}
	}
}
