package state

// A link may show only some of the page, and hold some fields as its author set them.

import (
	"slices"
	"strings"

	"straggler/internal/jsondoc"
)

// Shows reports whether the link lets a part of the page be shown. The story is the title and the description.
func (a *App) Shows(part string) bool {
	return len(a.Link.Show) == 0 || slices.Contains(a.Link.Show, part) || part == "story" && slices.Contains(a.Link.Show, "title")
}

// Locked reports whether the link holds a field. A lock names a field ("servers[0].delay"),
// something that holds it ("servers"), or the same field in every item ("servers.delay", "delay").
func (a *App) Locked(path string) bool {
	return slices.ContainsFunc(a.Link.Lock, func(lock string) bool {
		return within(path, lock) || strings.Contains("."+WithoutIndexes(path)+".", "."+strings.ReplaceAll(lock, "[]", "")+".")
	})
}

// refuses reports whether doc differs from the scenario in a locked field, and if so tells the user.
// Every edit passes through here, so a lock holds even against a control that knows nothing of it.
func (a *App) refuses(doc jsondoc.Object) bool {
	if len(a.Link.Lock) == 0 {
		return false
	}
	for _, path := range jsondoc.Changed(a.Doc, doc) {
		if a.Locked(path) {
			a.Tell("That would change " + strings.NewReplacer("_", " ", ".", ": ").Replace(WithoutIndexes(path)) + ", which the author has locked.")
			a.refused = true
			return true
		}
	}
	return false
}

// dropRefusedText keeps a field from showing text that never reached the scenario.
func (a *App) dropRefusedText() {
	if a.refused {
		a.typed, a.refused = newTyped(), false
	}
}

// openLinked opens a link's own scenario, which its locks must not refuse and Undo must not get behind.
func (a *App) openLinked() error {
	locks := a.Link.Lock
	a.Link.Lock = nil
	err := a.open(a.Link.Scenario)
	if a.Link.Lock = locks; err == nil && (len(locks) > 0 || a.Link.Embed) {
		a.history = history{}
	}
	return err
}
