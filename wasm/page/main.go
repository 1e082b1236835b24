//go:build js && wasm

// Command page is the front end's WebAssembly program.
package main

import "straggler/web"

func main() {
	web.Start()
	select {}
}
