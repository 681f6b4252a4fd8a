// Package smttext writes terms in SMT-LIB 2.6.
//
// Quoting alone cannot make any string a safe name: a quoted symbol may not hold
// a bar or a backslash, and |and| is the same symbol as and. So every name is
// escaped into a simple symbol that no theory uses; see [Name]. Shared operands
// are bound by let, so the text is linear in the number of distinct nodes.
// Division and remainder are spelled out so that they truncate, and are total.
package smttext
