package scenario

import "straggler/engine/internal/dist"

// distribution returns the law that text describes, or nil after recording why there is none.
func (c *checker) distribution(path, text string) dist.Dist {
	law, err := dist.Parse(text)
	if err != nil {
		c.fail(path, "%v", err)
		return nil
	}
	return law
}

// arrivals returns the process that text describes, or nil after recording why there is none.
func (c *checker) arrivals(path, text string) dist.Arrivals {
	process, err := dist.ParseArrivals(text)
	if err != nil {
		c.fail(path, "%v", err)
		return nil
	}
	return process
}
