package state

// Course holds what the teaching tools keep from one scenario to the next.
type Course struct{}
