// Package omega decides a conjunction of linear constraints over the integers by
// eliminating variables, after Pugh's Omega test.
//
// Unlike branch and bound it ends on unbounded problems. And since it always
// eliminates the cheapest variable and merges constraints on the same form, it
// takes near-linear time on long chains, which fill a simplex tableau.
package omega
