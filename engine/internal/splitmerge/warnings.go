package splitmerge

import (
	"maps"
	"slices"
	"strings"

	"straggler/engine/report"
	"straggler/internal/figure"
)

func (a *analysis) explainInfinities(out *report.Report) {
	heaviest := a.Heaviest()
	switch tail := heaviest.TailIndex(); {
	case heaviest.Service.Shape().Never > 0:
		out.Warn("The system is unstable at any arrival rate: a subtask at %s may never finish, and then nothing behind it does. A restart can prevent this.", heaviest.Name)
	case tail <= 1:
		out.Warn("The system is unstable at any arrival rate, because the mean service time of %s is infinite.", heaviest.Name)
	case !a.Stable:
		out.Warn("The system is unstable: tasks arrive at rate %s, and it keeps up only at rates below %s. Its response time grows without limit.",
			figure.Format(a.rate), figure.Format(a.capacity()))
	case tail <= 2:
		out.Warn("The service time of %s has infinite variance, which makes the mean response time infinite at any load. The queue is still stable, at arrival rates below %s, and its percentiles are finite.",
			heaviest.Name, figure.Format(a.capacity()))
	case tail <= 3:
		out.Warn("The service time of %s has so heavy a tail that the response time has infinite variance.", heaviest.Name)
	}
}

func warnOfApproximations(out *report.Report) {
	names := slices.DeleteFunc(slices.Sorted(maps.Keys(out.Metrics)), func(name string) bool { return out.Metrics[name].Method != report.Approximate })
	if len(names) > 6 {
		names = append(names[:5], "others")
	}
	if len(names) > 0 {
		out.Warn("These figures could not be computed to the usual accuracy, and are marked approximate: %s.", strings.Join(names, ", "))
	}
}
