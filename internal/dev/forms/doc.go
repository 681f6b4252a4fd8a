// Package forms tests that every pass knows every kind of node, and refuses a
// node that it does not know. It has no code of its own.
package forms
