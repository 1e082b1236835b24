//go:build js && wasm

package main

import (
	"errors"
	"runtime"
	"strings"

	"github.com/hack-pad/safejs"

	"straggler/internal/worker"
)

func init() { worker.ReadFile = readBlob }

// readBlob reads a file that the page holds. A blob: address never reaches the network.
func readBlob(address string) ([]byte, error) {
	gone := errors.New("the browser could not read the file; it may be a folder, or have changed since it was chosen")
	if !strings.HasPrefix(address, "blob:") {
		return nil, gone
	}
	request := must(must(safejs.Global().Get("XMLHttpRequest")).New())
	must(request.Call("open", "GET", address, false))
	if err := request.Set("responseType", "arraybuffer"); err != nil {
		return nil, err
	}
	if _, err := request.Call("send"); err != nil {
		return nil, gone
	}
	array := must(must(safejs.Global().Get("Uint8Array")).New(must(request.Get("response"))))
	// This program's memory never shrinks, so the last file must make room for this one.
	runtime.GC()
	data := make([]byte, must(array.Length()))
	must(safejs.CopyBytesToGo(data, array))
	return data, nil
}
