package engine

import (
	"straggler/engine/internal/cluster"
	"straggler/engine/internal/model"
	"straggler/engine/scenario"
)

func init() {
	register(scenario.ClusterModel, model.Model[*scenario.Cluster]{
		Analyse: cluster.Analyse, Simulate: cluster.Simulate, Optimise: cluster.Optimise,
		Studies: map[string]model.Study[*scenario.Cluster]{
			"timeline":    cluster.Timeline,
			"tails":       cluster.Tails,
			"correlation": cluster.Correlation,
			"load":        cluster.Load,
			"limits":      cluster.Limits,
			"poisson":     cluster.Poisson,
			"plan":        cluster.Plan,
		},
	})
}
