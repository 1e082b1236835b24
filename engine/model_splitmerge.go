package engine

import (
	"straggler/engine/internal/model"
	"straggler/engine/internal/splitmerge"
	"straggler/engine/scenario"
)

func init() {
	register(scenario.SplitMerge, model.Model[*scenario.Parallel]{
		Analyse: splitmerge.Analyse, Simulate: splitmerge.Simulate, Optimise: splitmerge.Optimise,
		Studies: splitmerge.Studies(),
	})
}
