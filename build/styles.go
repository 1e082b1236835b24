package main

import (
	"context"
	"fmt"
	"os"

	"straggler/web"
)

var fonts = []struct{ family, npmName string }{{"Source Sans 3", "source-sans-3"}, {"Source Serif 4", "source-serif-4"}}

// addStyles adds the fonts and the icon, and bundles the style sheets that index.css lists.
func addStyles(ctx context.Context, s site, assets *web.Assets) error {
	for _, font := range fonts {
		data, err := os.ReadFile(fmt.Sprintf("node_modules/@fontsource-variable/%[1]s/files/%[1]s-latin-wght-normal.woff2", font.npmName))
		if err != nil {
			return err
		}
		assets.Files["font "+font.family] = s.addFetched(font.npmName+".woff2", data)
	}
	styles, err := esbuild(ctx, nil, "static/css/index.css", "--bundle")
	if err != nil {
		return err
	}
	icon, err := os.ReadFile("static/icon.svg")
	assets.Styles, assets.Icon = s.add("styles.css", styles), dataAddress("image/svg+xml", icon)
	return err
}
