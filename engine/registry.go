package engine

import (
	"context"

	"straggler/engine/internal/model"
	"straggler/engine/report"
	"straggler/engine/scenario"
)

type runner = model.Study[scenario.Scenario]

// registered is a model with its scenario's type erased.
type registered struct {
	verbs   map[Verb]runner
	studies map[string]runner
}

// models is filled by the model_*.go files.
var models = map[string]registered{}

func register[S scenario.Scenario](name string, m model.Model[S]) {
	erase := func(run model.Study[S]) runner {
		return func(ctx context.Context, s scenario.Scenario, options model.Options) (*report.Report, error) {
			return run(ctx, s.(S), options)
		}
	}
	entry := registered{map[Verb]runner{}, map[string]runner{"sweep": sweepStudy}}
	for verb, run := range map[Verb]model.Verb[S]{Analyse: m.Analyse, Simulate: m.Simulate, Optimise: m.Optimise} {
		entry.verbs[verb] = erase(func(ctx context.Context, s S, _ model.Options) (*report.Report, error) { return run(ctx, s) })
	}
	for study, run := range m.Studies {
		entry.studies[study] = erase(run)
	}
	models[name] = entry
}

func modelOf(s scenario.Scenario) (registered, error) {
	if err := scenario.Check(s); err != nil {
		return registered{}, err
	}
	m, found := models[s.Head().Model]
	if !found {
		return m, scenario.Invalid("model", "this release has no engine for %q", s.Head().Model)
	}
	return m, nil
}
