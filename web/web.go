// Package web is the front end: the page's program, and its first screen for pre-rendering.
package web
