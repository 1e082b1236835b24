//go:build js && wasm

// Command page is the front end's WebAssembly program.
package main

import (
	"runtime/debug"

	"straggler/web"
)

func main() {
	// Each draw makes garbage as large as the live heap, so the default pace would collect on every keystroke.
	debug.SetGCPercent(400)
	web.Start()
	select {}
}
