// The smallest terms are tried first, and all of them. A fault that crashes the
// test on a large term is then likely to be shown on a small one before that.

package termtest

import (
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/termtest/internal/rewrite"
)

// smallest returns the closed terms of the lambda calculus that have at most so
// many names, functions and applications, in order of size.
func smallest(size int) (all []term.Term) {
	for n := range size {
		for _, t := range lambdaTerms(n+1, 0) {
			all = append(all, rewrite.Changes{}.Copy(t)) // they share parts
		}
	}
	return all
}

// lambdaTerms returns those of exactly a size, under some binders.
func lambdaTerms(size, binders int) (all []term.Term) {
	if size == 1 {
		for _, name := range boundNames[:binders] {
			all = append(all, at.Var(name))
		}
		return all
	}
	for _, body := range lambdaTerms(size-1, binders+1) {
		all = append(all, at.Lambda(boundNames[binders], body))
	}
	for left := 1; left < size-1; left++ {
		for _, f := range lambdaTerms(left, binders) {
			for _, arg := range lambdaTerms(size-1-left, binders) {
				all = append(all, at.Apply(f, arg))
			}
		}
	}
	return all
}
