package scenario

// UnreliableModel is the model that Unreliable describes.
const UnreliableModel = "unreliable"

// The values of Unreliable.Recovery: what becomes of a task whose processor fails.
const (
	RecoveryResume  = "resume"  // it carries on from where it was
	RecoveryReplace = "replace" // it begins again with a new length
	RecoveryRestart = "restart" // it begins again, or from its last checkpoint, with the same length
)

const (
	maxProcessors = 10_000
	maxJobTasks   = 1_000_000
	// MaxCheckpointParts is the greatest Checkpoint.Parts.
	MaxCheckpointParts = 1_000_000
)

func init() { models[UnreliableModel] = func() Scenario { return &Unreliable{} } }

// Unreliable is one job of independent tasks, on processors that fail and are repaired.
type Unreliable struct {
	Header
	// Processors and Tasks are 1 when nil.
	Processors  *int            `json:"processors,omitempty"`
	Tasks       *int            `json:"tasks,omitempty"`
	Service     string          `json:"service" need:"write, for example, \"exp(mean=1)\""`
	FailureRate float64         `json:"failure_rate" need:"give one processor's failures per unit of time"`
	RepairRate  float64         `json:"repair_rate" need:"give 1 over the mean time to repair a processor"`
	Recovery    string          `json:"recovery" need:"choose one of resume, replace, restart"`
	Checkpoint  *Checkpoint     `json:"checkpoint,omitempty"`
	Optimise    *UnreliableGoal `json:"optimise,omitempty"`
}

// Checkpoint says when a task saves its progress. With neither Every nor Parts it never does,
// and Cost is only what the optimiser assumes.
type Checkpoint struct {
	// Every is the work done between checkpoints.
	Every *Number `json:"every,omitempty"`
	// Parts cuts each task into this many equal segments.
	Parts *int    `json:"parts,omitempty"`
	Cost  float64 `json:"cost"`
}

// UnreliableGoal says what to optimise in an Unreliable system.
type UnreliableGoal struct {
	// Objective is "checkpoint", also when empty.
	Objective string `json:"objective,omitempty"`
}

func (u *Unreliable) check(c *checker) {
	optionalCount(c, "processors", u.Processors, 1, maxProcessors)
	optionalCount(c, "tasks", u.Tasks, 1, maxJobTasks)
	c.distribution("service", u.Service)
	if c.nonNegative("failure_rate", u.FailureRate) && u.FailureRate > 0 {
		c.positive("failure_rate", u.FailureRate)
	}
	c.positive("repair_rate", u.RepairRate)
	known := c.oneOf("recovery", u.Recovery, RecoveryResume, RecoveryReplace, RecoveryRestart)
	if u.Checkpoint != nil {
		u.Checkpoint.check(c)
		c.require(!known || u.Recovery == RecoveryRestart || u.Checkpoint.Every == nil && u.Checkpoint.Parts == nil,
			"checkpoint", `needs "recovery": "restart", since under %s a task has no use for saved progress`, u.Recovery)
	}
	if u.Optimise != nil && u.Optimise.Objective != "" {
		c.oneOf("optimise.objective", u.Optimise.Objective, "checkpoint")
	}
}

func (p *Checkpoint) check(c *checker) {
	c.require(p.Every == nil || p.Parts == nil, "checkpoint", "give every or parts, not both")
	if p.Every != nil && c.duration("checkpoint.every", *p.Every) && p.Every.Finite() {
		c.positive("checkpoint.every", float64(*p.Every))
	}
	optionalCount(c, "checkpoint.parts", p.Parts, 1, MaxCheckpointParts)
	c.nonNegative("checkpoint.cost", p.Cost)
}
