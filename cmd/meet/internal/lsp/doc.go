// Package lsp is a language server for any engine, written on the exported API
// alone. docs/editor.md says what it offers.
//
// Each open file is a [syntax.Document] and a [term.Workspace]. An edit changes
// only the text. When no other edit waits, the text is parsed again around the
// change, the workspace is told which declarations are new, and the diagnostics
// are published. A verdict is then sought on another goroutine.
package lsp
