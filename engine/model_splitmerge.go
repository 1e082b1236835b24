package engine

import (
	"straggler/engine/internal/compare"
	"straggler/engine/internal/model"
	"straggler/engine/internal/splitmerge"
	"straggler/engine/scenario"
)

func init() {
	studies := splitmerge.Studies()
	studies["compare"] = compare.Study
	register(scenario.SplitMerge, model.Model[*scenario.Parallel]{
		Analyse: splitmerge.Analyse, Simulate: splitmerge.Simulate, Optimise: splitmerge.Optimise,
		Studies: studies,
	})
}
