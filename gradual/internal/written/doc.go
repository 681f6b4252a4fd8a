// Package written holds what inference, the paper's algorithm, the checker and the
// casts all take from a program as it is written: which types it may have
// (type.go), and which term each of its names stands for (binding.go). It has no
// typing rule.
package written
