// Package render writes what the command shows: diagnostics with their source
// lines, derivations as trees and as LaTeX, and JSON.
//
// Text from a source or a file's name is untrusted. Everything here passes it
// through [Plain] or an escape of the format's own, so that it can neither steer
// a terminal nor become markup.
package render
