package splitmerge

import (
	"context"

	"straggler/engine/internal/exhibit"
	"straggler/engine/internal/model"
	"straggler/engine/report"
	"straggler/engine/scenario"
	"straggler/internal/figure"
)

// mostSweptServers is the limit for the studies that search or integrate many times over.
const mostSweptServers = 100

// Studies returns every study of a split-merge system alone, by name.
func Studies() map[string]model.Study[*scenario.Parallel] {
	studies := map[string]model.Study[*scenario.Parallel]{"timeline": Timeline, "finishes": finishesStudy, "distributions": distributionsStudy}
	for name, sweep := range map[string]model.Study[*scenario.Parallel]{
		"landscape": landscapeStudy, "load": loadStudy, "pareto": paretoStudy, "methods": methodsStudy, "queue-levels": levelsStudy,
	} {
		studies[name] = func(ctx context.Context, s *scenario.Parallel, options model.Options) (*report.Report, error) {
			if len(s.Servers) > mostSweptServers {
				return exhibit.Finding("This study makes many searches, so its limit is " + figure.Count(mostSweptServers) + " servers."), nil
			}
			return sweep(ctx, s, options)
		}
	}
	return studies
}
