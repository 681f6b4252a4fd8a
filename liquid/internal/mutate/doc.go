// Package mutate changes one token of a program, to make the near misses on which
// an unsound verifier goes wrong. Only tests use it.
package mutate
