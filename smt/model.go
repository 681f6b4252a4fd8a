package smt

// A Model gives a value to every variable and uninterpreted function.
type Model struct{}
