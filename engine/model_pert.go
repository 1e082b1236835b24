package engine

import (
	"straggler/engine/internal/model"
	"straggler/engine/internal/pert"
	"straggler/engine/scenario"
)

func init() {
	register(scenario.PERT, model.Model[*scenario.Network]{
		Analyse: pert.Analyse, Simulate: pert.Simulate, Optimise: pert.Optimise,
		Studies: map[string]model.Study[*scenario.Network]{
			"timeline":      pert.Timeline,
			"distributions": pert.Distributions,
			"activities":    pert.Activities,
			"landscape":     pert.Landscape,
			"weights":       pert.Weights,
		},
	})
}
