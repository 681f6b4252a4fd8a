// Package smttest checks that an implementation of [smt.Solver] keeps its
// contract. Every solver of this module passes it.
//
//	func TestMySolver(t *testing.T) {
//		if err := smttest.TestSolver(t.Context(), startMySolver); err != nil {
//			t.Fatal(err)
//		}
//	}
package smttest
