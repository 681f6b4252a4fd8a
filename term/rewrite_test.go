package term_test

import (
	"context"
	"fmt"
	"strings"
	"testing"

	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/syntax"
)

func ExampleRewrite() {
	ctx := context.Background()
	t, _ := syntax.ParseTerm(ctx, "fun x -> f (x : int) (g (1 : dyn))")
	t, _ = term.Rewrite(ctx, t, term.Limits{}, func(_, n term.Node) term.Node {
		if a, ok := n.(*term.Annotated); ok {
			return term.At(a.Span).Call("check_"+a.Type.String(), a.Term)
		}
		return n
	})
	fmt.Println(term.Format(t))
	// Output: fun x -> f (check_int x) (g (check_dyn 1))
}

// everyNode has the name x in every place where a node can stand.
const everyNode = `module M = struct
  type t = A of int and r = {l : int} exception E open N
  val s : int external e : int Qualifiers { v > 0 }
  let x : 'a. 'a = fun x -> x x and (x, [x], [|x|], A x, {l = x}, (x | x), (x as y), (x : t), 'a'..'z', _) = x;;
  let x = x in if x && x || x then (x, [x], [|x|], A x) else assert (x : t);
  (function x when x -> x); (match x with exception x -> x); (try x with x -> x);
  while x do x done; for x = x to x do N.(x) done; x.l <- {x with l = x.l}; {x with +l = x; -l};
  1, true, "s", 'c', 1.5, ()
end`

func TestRewriteReachesEveryNode(t *testing.T) {
	p, err := syntax.ParseProgram(t.Context(), "", []byte(everyNode))
	if err != nil {
		t.Fatal(err)
	}
	before, originals := p.String(), map[term.Node]bool{}
	got, err := term.Rewrite(t.Context(), p.Decls[0], term.Limits{}, func(original, n term.Node) term.Node {
		if originals[original] || original == n || original.Location() != n.Location() {
			t.Errorf("%s is seen twice, or is not copied", term.Format(original))
		}
		originals[original] = true
		switch n := n.(type) {
		case *term.Var:
			n.Name = "q"
		case *term.VarPattern:
			n.Name = "q"
		}
		return n
	})
	want := strings.NewReplacer("exception", "exception", "external", "external", "x", "q").Replace(before)
	if err != nil || term.Format(got)+"\n" != want || p.String() != before {
		t.Errorf("got %s (%v)\nwant %s\nand the original is now %s", term.Format(got), err, want, p)
	}
	term.Inspect(p.Decls[0], func(n term.Node) bool {
		if !originals[n] {
			t.Errorf("%s is not rewritten", term.Format(n))
		}
		return true
	})
}

func TestRewriteRefusals(t *testing.T) {
	var at term.At
	same := func(_, n term.Node) term.Node { return n }
	cyclic := at.Lambda("x", nil)
	cyclic.Body = cyclic
	var shared term.Term = at.Unit()
	for range 100 {
		shared = at.Tuple(shared, shared)
	}
	type foreign struct{ *term.Var }
	for _, c := range []struct {
		tree    term.Term
		change  func(_, n term.Node) term.Node
		message string
	}{
		{cyclic, same, "Depth"},
		{shared, same, "Steps"},
		{foreign{at.Var("x")}, same, "own nodes"},
		{&foreign{at.Var("x")}, same, "own nodes"},
		{at.Lambda("x", at.Unit()), func(_, _ term.Node) term.Node { return at.Var("y") }, "does not fit"},
		{at.Unit(), func(_, _ term.Node) term.Node { return nil }, "does not fit"},
	} {
		got, err := term.Rewrite(t.Context(), c.tree, term.Limits{Depth: 1000, Steps: 10_000}, c.change)
		if got != nil || err == nil || !strings.Contains(err.Error(), c.message) {
			t.Errorf("%s: got the error %v, want %q", term.Abbreviate(c.tree, 20), err, c.message)
		}
	}
}
