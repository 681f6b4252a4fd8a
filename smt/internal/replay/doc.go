// Package replay has only tests and benchmarks. They record the calls that the
// liquid engine makes to its solvers while it verifies the corpus, and replay
// them on each solver.
//
//	go test -tags z3 -run '^$' -bench Corpus -benchtime 3x ./smt/internal/replay
package replay
