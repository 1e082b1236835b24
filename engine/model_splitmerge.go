package engine

import (
	"straggler/engine/internal/model"
	"straggler/engine/internal/splitmerge"
	"straggler/engine/scenario"
)

func init() {
	register(scenario.SplitMerge, model.Model[*scenario.Parallel]{
		Analyse: splitmerge.Analyse, Simulate: splitmerge.Simulate, Optimise: splitmerge.Optimise,
		Studies: map[string]model.Study[*scenario.Parallel]{
			"timeline":      splitmerge.Timeline,
			"finishes":      splitmerge.Finishes,
			"distributions": splitmerge.Distributions,
			"landscape":     splitmerge.Landscape,
			"load":          splitmerge.Load,
			"pareto":        splitmerge.Pareto,
			"methods":       splitmerge.Methods,
			"queue-levels":  splitmerge.QueueLevels,
		},
	})
}
