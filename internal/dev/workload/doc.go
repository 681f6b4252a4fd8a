// Package workload writes the programs that the engines' benchmarks read.
//
// Each generator takes a size, and gives source text that grows linearly with
// it, as do the types of the program. The text depends on nothing but the size.
// To time a whole process, put one in a file:
//
//	go run ./internal/dev/workload/write definitions 10000 > big.ml
package workload
