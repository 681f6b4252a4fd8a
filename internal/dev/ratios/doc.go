// Package ratios has only benchmarks. They run the command as a whole process,
// beside a peer or at two sizes, and report the ratios in docs/performance.md.
//
//	go test -run '^$' -bench . -benchtime 7x ./internal/dev/ratios
//
// They need GNU time, which measures each process's peak memory.
package ratios
