// Package engine gives the command one way to call all five engines.
package engine
