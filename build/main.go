// Command build writes the static site, and can serve it on loopback. It runs
// from the repository's root, after "npm ci".
package main

import (
	"context"
	"flag"
	"fmt"
	"os"
)

func main() {
	out := flag.String("out", "dist", "the folder to write")
	serving := flag.Bool("serve", false, "serve the site after building it")
	port := flag.Int("port", 8080, "the port to serve on; a free one is used if it is taken")
	flag.Parse()
	err := build(context.Background(), *out)
	if err == nil && *serving {
		err = serve(*out, *port)
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "build:", err)
		os.Exit(1)
	}
}
