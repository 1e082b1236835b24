package main

import (
	"bytes"
	"context"
	"encoding/binary"
	"flag"
	"os"
	"path/filepath"

	"github.com/andybalholm/brotli"

	"straggler/web"
)

// brotliWindow is the largest, so that the second program can refer back to the first.
const brotliWindow = 24

// Quality 10 is a tenth smaller than 9 and takes seven times as long.
var brotliQuality = flag.Int("quality", 9, "how hard to compress the programs, from 0 (quick, for development) to 11")

// addPrograms packs the page and the worker into one Brotli stream, in which the second costs
// little for the Go runtime and libraries that it shares with the first. Apart and gzipped,
// they are half as large again. Not every browser inflates Brotli, so a decoder goes with them.
func addPrograms(ctx context.Context, s site, assets *web.Assets) error {
	folder, err := os.MkdirTemp("", "straggler")
	if err != nil {
		return err
	}
	defer os.RemoveAll(folder)
	// Inlining swells the templates' generated code and gains it nothing.
	if _, err := run(ctx, forWasm, nil, "go", "build", "-trimpath", "-ldflags=-s -w", "-gcflags=straggler/web/...=-l", "-o", folder, "./wasm/..."); err != nil {
		return err
	}
	var lengths, both []byte
	for _, name := range []string{"page", "worker"} {
		program, err := os.ReadFile(filepath.Join(folder, name))
		if err != nil {
			return err
		}
		lengths, both = binary.LittleEndian.AppendUint32(lengths, uint32(len(program))), append(both, program...)
	}
	packed := bytes.NewBuffer(lengths)
	writer := brotli.NewWriterOptions(packed, brotli.WriterOptions{Quality: *brotliQuality, LGWin: brotliWindow})
	if _, err := writer.Write(both); err != nil {
		return err
	}
	if err := writer.Close(); err != nil {
		return err
	}
	// A name ending in .br would have some hosts label the file as an encoding of another.
	assets.Files["programs"] = s.addFetched("programs.wasm.bin", packed.Bytes())
	decoder, err := os.ReadFile("node_modules/brotli-dec-wasm/pkg/brotli_dec_wasm_bg.wasm")
	assets.Files["decoder"] = s.addCompressed("decoder.wasm", decoder)
	return err
}
