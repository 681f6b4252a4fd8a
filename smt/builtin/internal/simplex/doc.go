// Package simplex decides bounds on linear forms over the rationals, by the
// general simplex method of Dutertre and de Moura, and offers the first steps
// toward integer solutions.
//
// Rows have integer coefficients over a common denominator, and a variable that
// is not basic always has an integer value, so no fraction is ever stored. A
// form gets its row only when it is first bounded, and loses it again with the
// scope in which that happened.
package simplex
