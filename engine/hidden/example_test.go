package hidden_test

import (
	"context"
	"fmt"
	"log"
	"math/rand/v2"

	"straggler/engine/hidden"
)

// Two downloads should finish together. The search sees only their finish times, and learns to hold
// the quick one back by the difference of their medians.
func ExampleOptimise() {
	download := func(delays []float64, random *rand.Rand) ([]float64, error) {
		thumbnail := delays[0] + 1 + random.Float64()
		video := delays[1] + 4 + random.Float64()
		return []float64{thumbnail, video}, nil
	}
	delays, r, err := hidden.Optimise(context.Background(), hidden.Problem{
		Sample:  download,
		Start:   []float64{0, 0},
		Samples: 200_000,
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("delays: %.1f\n", delays)
	fmt.Printf("mean dispersion: %.1f before, %.1f after\n", r.Baseline["dispersion_mean"].Value, r.Metrics["dispersion_mean"].Value)
	// Output:
	// delays: [3.0 0.0]
	// mean dispersion: 3.0 before, 0.3 after
}
