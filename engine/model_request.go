package engine

import (
	"straggler/engine/internal/request"
	"straggler/engine/scenario"
)

func init() { register(scenario.OneRequest, request.Model) }
