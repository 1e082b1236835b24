//go:build unix || js

// Command runner is the benchmarks' Go side. Natively it times the engine and the plain loop; built
// for the browser it holds the plain loop alone, since the shipped workers have the engine.
package main

import "math/rand/v2"

// plainLoop is the simulator's yardstick: Lindley's recursion as one would first write it, with no
// statistics. It returns the slowest server's last backlog.
func plainLoop(random *rand.Rand, backlog []float64, tasks int) float64 {
	rates := []float64{1, 5, 10}
	for range tasks {
		gap := random.ExpFloat64() / 0.78
		for i, rate := range rates {
			backlog[i] = max(0, backlog[i]-gap) + random.ExpFloat64()/rate
		}
	}
	return backlog[0]
}

// plain returns the slowest server's mean response time, from one task in a thousand. Running in
// stretches also lets a browser swap in its optimised code, which it does only at a call.
func plain(tasks int) float64 {
	const stretch = 1000
	random, backlog, total := rand.New(rand.NewPCG(1, 2)), make([]float64, 3), 0.0
	for range tasks / stretch {
		total += plainLoop(random, backlog, stretch)
	}
	return total / float64(tasks/stretch)
}
