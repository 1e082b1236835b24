package engine

import (
	"straggler/engine/internal/unreliable"
	"straggler/engine/scenario"
)

func init() { register(scenario.UnreliableModel, unreliable.Model) }
