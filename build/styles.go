package main

import (
	"context"
	"fmt"
	"os"
	"path/filepath"

	"straggler/web"
)

var fonts = []struct{ family, npmName string }{{"Source Sans 3", "source-sans-3"}, {"Source Serif 4", "source-serif-4"}}

// addStyles joins the fonts' rules and every style sheet, in the order of their names.
func addStyles(ctx context.Context, s site, assets *web.Assets) error {
	var source []byte
	for _, font := range fonts {
		data, err := os.ReadFile(fmt.Sprintf("node_modules/@fontsource-variable/%[1]s/files/%[1]s-latin-wght-normal.woff2", font.npmName))
		if err != nil {
			return err
		}
		source = fmt.Appendf(source, "@font-face{font-family:%q;font-weight:200 900;font-display:swap;src:url(%s)}\n", font.family, s.add(font.npmName+".woff2", data))
	}
	sheets, err := filepath.Glob("static/css/*.css")
	if err != nil {
		return err
	}
	for _, sheet := range sheets {
		data, err := os.ReadFile(sheet)
		if err != nil {
			return err
		}
		source = append(source, data...)
	}
	styles, err := esbuild(ctx, source, "--loader=css")
	if err != nil {
		return err
	}
	icon, err := os.ReadFile("static/icon.svg")
	assets.Styles, assets.Icon = s.add("styles.css", styles), s.add("icon.svg", icon)
	return err
}
