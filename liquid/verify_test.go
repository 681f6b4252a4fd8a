package liquid_test

import (
	"os/exec"
	"strings"
	"testing"

	"github.com/meettypes/meet/internal/dev/testenv"
	"github.com/meettypes/meet/liquid"
	"github.com/meettypes/meet/smt/smtlib"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/syntax"
)

func TestTwins(t *testing.T) {
	testenv.Long(t)
	t.Parallel()
	for _, pair := range twins(t) {
		for source, want := range map[string]liquid.Verdict{pair.safe: liquid.Safe, pair.unsafe: liquid.Unsafe} {
			report := verify(t, liquid.Config{}, parse(t, source))
			if report.Verdict != want {
				t.Errorf("%s\nis %v, want %v: %v", source, report.Verdict, want, report.Diagnostics)
			}
			if _, err := report.Proof.Types(background); err != nil {
				t.Errorf("%s\n%v", source, err)
			}
		}
		if proves(t, pair.unsafe) {
			t.Errorf("%s\nis proved when no failure is looked for", pair.unsafe)
		}
	}
}

// These are not safe, though the evaluator may have no failure to show.
func TestUnproved(t *testing.T) {
	testenv.Long(t)
	t.Parallel()
	for _, source := range paragraphs(t, "unproved.ml") {
		report := verify(t, quick, parse(t, source))
		if kind := kindOf(report.Diagnostics.Err()); quick.Proves(background, parse(t, source), nil) || report.Verdict == liquid.Safe || kind != term.UnprovedError && kind != term.FailureError {
			t.Errorf("%s\nis %v: %v", source, report.Verdict, report.Diagnostics)
		}
	}
}

func TestCorpus(t *testing.T) {
	testenv.Long(t)
	t.Parallel()
	safe, proved := 0, 0
	for _, p := range testenv.CorpusPrograms(t) {
		switch verdict := verify(t, liquid.Config{}, parse(t, p.Source)).Verdict; {
		case p.Unsafe != (verdict == liquid.Unsafe):
			t.Errorf("%s is %v", p.File, verdict)
		case p.Unsafe && quick.Proves(background, parse(t, p.Source), nil):
			t.Errorf("%s is proved when no failure is looked for", p.File)
		case verdict == liquid.Safe:
			safe, proved = safe+1, proved+1
		case verdict == liquid.Unknown:
			safe++
			t.Logf("%s is not proved", p.File)
		}
	}
	if t.Logf("%d of %d are proved", proved, safe); proved < safe {
		t.Error("too few are proved")
	}
}

func TestOtherSolvers(t *testing.T) {
	t.Parallel()
	for name, solver := range map[string]smtlib.Config{"z3": smtlib.Z3(), "cvc5": smtlib.CVC5()} {
		t.Run(name, func(t *testing.T) {
			testenv.Tool(t, name)
			other := liquid.Config{Solver: solver.Start}
			for i, pair := range twins(t) {
				safe := parse(t, pair.safe)
				if err := other.Check(background, verify(t, liquid.Config{}, safe).Proof); err != nil {
					t.Errorf("%s\n%v", pair.safe, err)
				}
				if i%8 == 0 && (verify(t, other, safe).Verdict != liquid.Safe || verify(t, other, parse(t, pair.unsafe)).Verdict != liquid.Unsafe) {
					t.Errorf("%s\nor its twin has another verdict", pair.safe)
				}
			}
		})
	}
}

// Z3 must read all the clauses, solve most of the safe ones, and none of the others.
func TestHorn(t *testing.T) {
	testenv.Long(t)
	t.Parallel()
	z3 := testenv.Tool(t, "z3")
	answer := func(source string) string {
		var script strings.Builder
		if err := (liquid.Config{}).WriteHorn(background, &script, parse(t, source)); err != nil {
			t.Fatalf("%s\n%v", source, err)
		}
		cmd := exec.CommandContext(t.Context(), z3, "-in", "rlimit=300000", "-T:5")
		cmd.Stdin = strings.NewReader(script.String())
		out, _ := cmd.CombinedOutput()
		if strings.Contains(string(out), "(error") && !strings.Contains(string(out), "resource limit") {
			t.Errorf("%s\n%s%s", source, &script, out)
		}
		return strings.TrimSpace(string(out))
	}
	all, solved := twins(t), 0
	for _, pair := range all {
		if answer(pair.safe) == "sat" {
			solved++
		}
		if answer(pair.unsafe) == "sat" {
			t.Errorf("%s\nhas satisfiable clauses", pair.unsafe)
		}
	}
	if solved < len(all)*2/3 {
		t.Errorf("Z3 solves only %d of %d", solved, len(all))
	}
}

func TestTypesOfProofs(t *testing.T) {
	for source, want := range map[string]string{
		`let rec both n = if n <= 0 then (0, 0) else let (a, b) = both (n - 1) in (a + 1, b + 1)
		 let main n = let (a, b) = both n in assert (a = b)`: "both : n:int -> {v:{v:int | v >= n && v >= 0} * int | snd v = fst v}",
		`let rec make n = if n <= 0 then [] else () :: make (n - 1)
		 let main n = assert (List.length (make n) >= n)`: "make : n:int -> {v:unit list | len v >= n}",
	} {
		if got := describe(verify(t, liquid.Config{}, parse(t, source)).Proof.Types(background)); len(got) != 1 || got[0] != want {
			t.Errorf("got %q, want %s", got, want)
		}
	}
}

func TestTypesOfProofsParseBack(t *testing.T) {
	t.Parallel()
	for _, pair := range twins(t) {
		results, _ := verify(t, liquid.Config{}, parse(t, pair.safe)).Proof.Types(background)
		for _, r := range results {
			text := r.Typing.Type.String()
			if back, err := syntax.ParseType(background, text); err != nil || back.String() != text {
				t.Errorf("%s reads back as %v, %v", text, back, err)
			}
		}
	}
}

// FuzzVerify sets the search for a proof against the search for a failure.
func FuzzVerify(f *testing.F) {
	for _, pair := range twins(f) {
		f.Add(pair.unsafe)
	}
	config := liquid.Config{Limits: term.Limits{SourceSize: 2000, Steps: 300_000, TypeSize: 2000, SolverWork: 300_000}}
	f.Fuzz(func(t *testing.T, source string) {
		p, err := syntax.Config{Limits: config.Limits}.ParseProgram(background, "", []byte(source))
		if err != nil {
			return
		}
		report, err := config.Verify(background, p)
		if err == nil && report.Verdict == liquid.Unsafe && config.Proves(background, p, nil) {
			t.Fatalf("it is proved, but fails on %v: %v", report.Input, report.Diagnostics)
		}
	})
}
