package main

import (
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"flag"
	"fmt"
	"os"
	"path/filepath"

	"github.com/andybalholm/brotli"

	"straggler/web"
)

// brotliWindow is the largest, so that the second program can refer back to the first.
const brotliWindow = 24

// Quality 10 takes ten times as long as 9, but is a tenth smaller, which keeps a first visit under 4.5 MB.
var brotliQuality = flag.Int("quality", 10, "how hard to compress the programs, from 0 (quick, for development) to 11")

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
	packed, err := compressed(both)
	if err != nil {
		return err
	}
	// A name ending in .br would have some hosts label the file as an encoding of another.
	assets.Files["programs"] = s.addFetched("programs.wasm.bin", append(lengths, packed...))
	decoder, err := os.ReadFile("node_modules/brotli-dec-wasm/pkg/brotli_dec_wasm_bg.wasm")
	assets.Files["decoder"] = s.addCompressed("decoder.wasm", decoder)
	return err
}

// compressed keeps its last answer, with a digest of its input in front, since most builds do not change the programs.
func compressed(programs []byte) ([]byte, error) {
	const cache = ".tools/programs.br"
	key := fmt.Appendf(nil, "%x %d\n", sha256.Sum256(programs), *brotliQuality)
	kept, _ := os.ReadFile(cache)
	if packed, found := bytes.CutPrefix(kept, key); found {
		return packed, nil
	}
	fmt.Println("Compressing the programs, which takes about half a minute at full quality")
	out := bytes.NewBuffer(key)
	writer := brotli.NewWriterOptions(out, brotli.WriterOptions{Quality: *brotliQuality, LGWin: brotliWindow})
	_, err := writer.Write(programs)
	if err := errors.Join(err, writer.Close(), os.MkdirAll(filepath.Dir(cache), 0o755), os.WriteFile(cache+".new", out.Bytes(), 0o644)); err != nil {
		return nil, err
	}
	return out.Bytes()[len(key):], os.Rename(cache+".new", cache)
}
