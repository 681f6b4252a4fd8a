// Nothing that fails may be proved. A judge runs each random program on a grid of
// arguments, in both orders of evaluation. If no run fails, the program is made to:
// it gets the assertion that one of those runs gives another result than it does,
// which a prover with any wrong idea of that run is glad to prove. The search for
// failures is off throughout, since it would hide such a proof.

package liquid_test

import (
	"bytes"
	"context"
	"flag"
	"fmt"
	"math/rand/v2"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/meettypes/meet/internal/dev/testenv"
	"github.com/meettypes/meet/liquid"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/eval"
	"github.com/meettypes/meet/term/stdlib"
)

var library = &term.Env{Library: stdlib.Library()}

// smallInputs answers read_int and Random from a seed.
func smallInputs(seed uint64) eval.Input {
	random, others := rand.New(rand.NewPCG(seed, 0)), eval.NewInput(nil, seed)
	return func(ctx context.Context, primitive string, arg eval.Value) (eval.Value, error) {
		if primitive == "read_int" {
			return eval.Int(random.Int64N(9) - 4), nil
		}
		return others(ctx, primitive, arg)
	}
}

// A run is one call of main that ended.
type run struct {
	a, b      int64
	result    string
	failure   string // empty if there is a result
	exception string
}

func (r run) fails() bool { return r.failure != "" }

// The grid has the arguments from -reach to reach.
const reach = 3

// runs returns what the evaluator makes of a program on the grid.
func runs(t rapid.TB, c code) (all []run) {
	for _, source := range slices.Compact([]string{c.source, c.mirror}) {
		machine, err := eval.Config{Env: library, Input: smallInputs(1)}.Load(background, parse(t, source))
		if err != nil {
			t.Fatalf("%s\n%v", source, err)
		}
		for a := int64(-reach); a <= reach; a++ {
			for b := int64(-reach); b <= reach; b++ {
				switch result, err := machine.Run(background, 3000, eval.Int(a), eval.Int(b)); kindOf(err) {
				case "":
					all = append(all, run{a: a, b: b, result: result.String()})
				case term.FailureError:
					all = append(all, run{a: a, b: b, failure: err.Error(), exception: term.Errors(err)[0].Name})
				case term.LimitError:
				default:
					t.Fatalf("%s\nis stuck: %v", source, err)
				}
			}
		}
	}
	return all
}

// claim returns a program whose main makes one run, and asserts something of the result.
func claim(source string, r run, assertion string) string {
	return fmt.Sprintf("%s\nlet main () = let r = main (%d) (%d) in assert (%s)", source, r.a, r.b, assertion)
}

// falsehoods are what can be claimed of a result, each false of it.
var falsehoods = []string{"r <> %s", "r <> %s", "r > %s", "r < %s"}

// refutable returns a program that is known to fail, and how, or "" if no run ended.
func refutable(source string, runs []run, choice int) (program, how string) {
	if len(runs) == 0 {
		return "", ""
	}
	r := runs[choice%len(runs)]
	if i := slices.IndexFunc(runs, run.fails); i >= 0 && choice%2 == 0 {
		return source, fmt.Sprintf("on %d and %d: %s", runs[i].a, runs[i].b, runs[i].failure)
	}
	if r.fails() {
		return claim(source, r, "true"), r.failure
	}
	return claim(source, r, fmt.Sprintf(falsehoods[choice/2%len(falsehoods)], r.result)), "r is " + r.result
}

// prover has little work to spend, since nearly every program that it gets is false.
var prover = liquid.Config{Env: library, ProveOnly: true, Limits: term.Limits{SolverWork: 500_000}}

// looks cuts off the few programs that would take most of the time.
const looks = 1000

var thorough = flag.Bool("thorough", false, "give the prover its default limits in the tests of soundness")

func proves(t rapid.TB, source string) bool {
	config, ctx := prover, testenv.EndsAfter(background, looks)
	if *thorough {
		config.Limits, ctx = term.Limits{}, background
	}
	report, err := config.Verify(ctx, parse(t, source))
	if err != nil {
		t.Fatalf("%s\n%v", source, err)
	}
	return report.Verdict == liquid.Safe
}

func TestNothingProvedFails(t *testing.T) {
	t.Parallel()
	var failing, passing, proved int
	rapid.Check(t, func(t *rapid.T) {
		c, choice := programs.Draw(t, "program"), rapid.IntRange(0, 999).Draw(t, "run")
		all := runs(t, c)
		program, how := refutable(c.source, all, choice)
		if program == "" {
			t.Skip("no run ends")
		}
		if failing++; proves(t, program) {
			t.Fatalf("%s\nis proved, but %s", program, how)
		}
		// Only a run with its refinements checked can show that one of them is broken.
		if strings.Contains(c.source, "{v") {
			if failure := prover.Refutes(background, parse(t, c.source), 3000); failure != nil && proves(t, c.source) {
				t.Fatalf("%s\nis proved, but %v", c.source, failure)
			}
		}
		// The true claims show that the prover can follow these programs at all.
		if r := all[choice%len(all)]; failing%4 == 0 && !r.fails() {
			if passing++; proves(t, claim(c.source, r, "r = "+r.result)) {
				proved++
			}
		}
	})
	if t.Logf("none of %d failing programs is proved, and %d of %d true claims are", failing, proved, passing); 5*proved < passing {
		t.Error("too few true claims are proved for the false ones to mean much")
	}
}

// ocamlJudge prints a line for each run that ends. A run that is out of steps stays
// so, whatever handlers it has.
const ocamlJudge = `let steps = ref 0
let step () = incr steps; if !steps > 40 then raise Stack_overflow
let read_int () = Random.int 9 - 4
let judge n load = for a = -%[1]d to %[1]d do for b = -%[1]d to %[1]d do
  steps := 0;
  let outcome = try "returns " ^ string_of_int (load () a b) with _ -> "raises exception" in
  if !steps <= 40 then Printf.printf "%%d %%d %%d %%s\n" n a b outcome done done
`

func TestNothingProvedFailsUnderOCaml(t *testing.T) {
	testenv.Long(t)
	ocaml := exec.CommandContext(t.Context(), testenv.Tool(t, "ocaml"), "-w", "-a", "-stdin")
	script, codes := fmt.Sprintf(ocamlJudge, reach), make([]code, 60)
	for n := range codes {
		codes[n] = programs.Example(n)
		script += fmt.Sprintf("let () = judge %d (fun () -> let module P = struct\n%s\nend in P.main)\n", n, codes[n].ocaml)
	}
	ocaml.Stdin = strings.NewReader(script)
	out, err := ocaml.CombinedOutput()
	if err != nil {
		t.Fatalf("%v\n%s", err, out[max(len(out)-2000, 0):])
	}
	judged := map[int][]run{}
	for line := range bytes.Lines(out) {
		var n int
		var r run
		var outcome string
		if _, err := fmt.Sscan(string(line), &n, &r.a, &r.b, &outcome, &r.result); err != nil {
			t.Fatalf("%s: %v", line, err)
		}
		if outcome == "raises" {
			r.failure = "OCaml raises an exception"
		}
		judged[n] = append(judged[n], r)
	}
	for n, c := range codes {
		if program, how := refutable(c.source, judged[n], 37*n); program != "" && proves(t, program) {
			t.Errorf("%s\nis proved, but %s", program, how)
		}
	}
	if len(judged) < len(codes)/2 {
		t.Errorf("only %d programs have a run that ends", len(judged))
	}
}
