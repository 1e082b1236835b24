package scenario

// Limits on the fields that every scenario has.
const (
	maxSamples     = 10_000_000_000
	minSamples     = 100
	maxWarmup      = 1_000_000_000
	maxSeed        = 1<<53 - 1 // the largest whole number that every JSON reader keeps
	maxName        = 200
	maxUnit        = 30
	maxDescription = 5000
)

// Header holds the fields that every scenario has.
type Header struct {
	Version     int    `json:"version" need:"write \"version\": 1"`
	Model       string `json:"model"`
	Title       string `json:"title,omitempty"`
	Description string `json:"description,omitempty"`
	// Unit labels times, as in "ms". It converts nothing.
	Unit     string    `json:"unit,omitempty"`
	Simulate *Simulate `json:"simulate,omitempty"`
}

// Head returns the header itself.
func (h *Header) Head() *Header { return h }

// Simulate holds the simulator's settings. What is nil takes the model's default.
type Simulate struct {
	// Samples counts what is measured, over all replications.
	Samples *int64 `json:"samples,omitempty"`
	Seed    *int64 `json:"seed,omitempty"`
	// Warmup counts what each replication discards first. Nil is automatic.
	Warmup *int64 `json:"warmup,omitempty"`
}

// Restart abandons an attempt that has run for After, and begins a fresh one Cost later.
type Restart struct {
	After Number  `json:"after" need:"give the time after which to restart"`
	Cost  float64 `json:"cost,omitempty"`
}

func (c *checker) scenario(s Scenario) {
	h := s.Head()
	if h.Version != Version {
		c.fail("version", "must be %d", Version)
	}
	c.text("title", h.Title, maxName)
	c.text("description", h.Description, maxDescription)
	c.text("unit", h.Unit, maxUnit)
	if sim := h.Simulate; sim != nil {
		optionalCount(c, "simulate.samples", sim.Samples, minSamples, maxSamples)
		optionalCount(c, "simulate.seed", sim.Seed, 0, maxSeed)
		optionalCount(c, "simulate.warmup", sim.Warmup, 0, maxWarmup)
	}
	c.checkFields(s)
}
