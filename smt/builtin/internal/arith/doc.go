// Package arith is exact arithmetic: integers that live in a machine word until
// they outgrow it, and linear sums of variables with such coefficients.
package arith
