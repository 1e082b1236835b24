package engine

import (
	"straggler/engine/internal/compare"
	"straggler/engine/internal/forkjoin"
	"straggler/engine/internal/model"
	"straggler/engine/scenario"
)

func init() {
	register(scenario.ForkJoin, model.Model[*scenario.Parallel]{
		Analyse: forkjoin.Analyse, Simulate: forkjoin.Simulate, Optimise: forkjoin.Optimise,
		Studies: map[string]model.Study[*scenario.Parallel]{
			"timeline":      forkjoin.Timeline,
			"distributions": forkjoin.Distributions,
			"queues":        forkjoin.Queues,
			"load":          forkjoin.Load,
			"compare":       compare.Study,
		},
	})
}
