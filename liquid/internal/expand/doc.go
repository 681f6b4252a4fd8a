// Package expand gives ML shapes to a program that has only rank-2 ones, by
// rewriting it. A parameter that is needed at several shapes becomes a bundle, a
// record with a field for each, and its argument a bundle of copies:
//
//	let both f = (f 1, f true)     let both {f1; f2} = (f1 1, f2 true)
//	both (fun x -> x)              both {f1 = fun x -> x; f2 = fun x -> x}
//
// The liquid engine refines the result as it does any program, so each use has its
// own refinements, and [Fold] shows a bundle's type as an intersection.
//
// The rewriting (term.go, let.go, written.go) and [Fold] are trusted. They follow a
// plan, and whatever that says, each run of the program is mirrored by one of its
// expansion; docs/shapes.md says why. The search for a plan under which the
// expansion has shapes (search.go) is not trusted.
package expand
