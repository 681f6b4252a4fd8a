// Package store holds what every part of the solver keeps its books with: a
// meter of work, and memory that is given back in the order of a stack, so that
// closing a scope costs no more than opening it did and leaves no garbage.
package store
