//go:build js && wasm

package main

import "github.com/hack-pad/safejs"

func main() {
	run, err := safejs.FuncOf(func(_ safejs.Value, args []safejs.Value) any {
		tasks, _ := args[0].Int()
		return plain(tasks)
	})
	if err == nil {
		err = safejs.Global().Set("plain", run.Value())
	}
	if err != nil {
		panic(err)
	}
	select {}
}
