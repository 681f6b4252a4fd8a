package syntax_test

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/meettypes/meet/internal/dev/testenv"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/syntax"
)

func checkLimit(t *testing.T, limits term.Limits, src, field string) {
	t.Helper()
	errs := faults(t, syntax.Config{Limits: limits}, src)
	if e := errs[0]; len(errs) != 1 || e.Kind != term.LimitError || !strings.Contains(e.Message, field) {
		t.Errorf("%.40q…: got %v, want the %s limit", src, errs, field)
	}
}

// Every way to nest is counted, so none can exhaust the stack.
func TestEveryNestingIsBounded(t *testing.T) {
	for start, units := range map[string][]string{
		"": {
			"(", "[", "begin ", `\x.`, "fun x -> ", "function x -> ", "if ", "if a then b else ", "match ", "- ", "~- ",
			"let x = ", "let x = 1 in ", "1 + ", "1 :: ", "a; ", "a && ", "f ", "a.(", "a.(0) <- ", "assert (", `f \x.`, "+ 1 (",
			"! ", "{", "{a = ", "[|", "M.(", "M.[", "try ", "while ", "for i = ", "let open M in ", "a := ", "a @ ", "a.b <- ", "-. ",
			"+ ", "C (", "s.[", "module M = struct ", "{r with +a = ",
		},
		"a":              {".(0)", ".b"},
		"{r with ":       {"-a; "},
		"type t = ":      {"{a : "},
		"Qualifiers { v": {".a"},
		"fun ":           {"x ", "(", "[", "[|", "{a = "},
		"function ":      {"a :: ", "a | ", "C ", "exception "},
		"function a":     {" as b"},
		"val f : ":       {"(", "int -> ", "int ", "{v:", "{a : int; b : "},
		"Qualifiers { ":  {"(", "not ", "- ", "p => ", "1 * ", "if ", "f ("},
		"Qualifiers { 1": {" - 1"},
	} {
		for _, unit := range units {
			checkLimit(t, term.Limits{Depth: 100}, start+strings.Repeat(unit, 300), "Depth")
		}
	}
}

func TestMillionsOfOpenings(t *testing.T) {
	for _, unit := range []string{"(", `\x.`, "1 + "} {
		checkLimit(t, term.Limits{}, strings.Repeat(unit, 2_000_000)+"1", "Depth")
	}
	comments := strings.Repeat("(*", 2_000_000)
	if e := faults(t, syntax.Config{}, comments)[0]; e.Error() != "f.ml:1:1: this comment is never closed; to multiply in prefix form, leave a space: ( * x y)" {
		t.Errorf("open comments: %v", e)
	}
	if got := parse(t, comments+" "+strings.Repeat("*)", 2_000_000)+"1").String(); got != "1\n" {
		t.Errorf("after closed comments: %q", got)
	}
}

// The deepest nesting that is allowed fits in the stack, through the largest frames.
func TestSlowDeepestNestings(t *testing.T) {
	testenv.Slow(t)
	for _, src := range []string{"|{a = ", "|M.{a = ", "|{r with +a = ", "|for i = ", "|a.(", "|module M = struct ", "val f : |{a : ", "fun |{a = "} {
		start, unit, _ := strings.Cut(src, "|")
		checkLimit(t, term.Limits{}, start+strings.Repeat(unit, 300_000), "Depth")
	}
}

func TestLongProgramsAreOrdinary(t *testing.T) {
	const n = 100_000
	for _, src := range []string{
		"[" + strings.Repeat("1; ", n) + "1]\n",
		strings.Repeat("1 :: ", n) + "[]\n",
		strings.Repeat("let x = 1 in ", n) + "x\n",
		strings.Repeat("let x = 1\n", n),
	} {
		p := parse(t, src)
		if err := term.ValidateProgram(t.Context(), p, nil, term.Limits{}); err != nil || p.String() != src {
			t.Errorf("%.40q… is not valid (%v), or does not print back", src, err)
		}
	}
}

func TestOtherLimits(t *testing.T) {
	checkLimit(t, term.Limits{SourceSize: 8}, "let x = 1", "SourceSize")
	checkLimit(t, term.Limits{Steps: 1000}, strings.Repeat("let x = 1\n", 100), "Steps")
	checkLimit(t, term.Limits{}, strings.Repeat("9", 1_000_000), "Steps")
}

// A laterContext ends once it has been asked about a few times.
type laterContext struct {
	context.Context
	polls int
}

func (c *laterContext) Err() error {
	if c.polls++; c.polls > 3 {
		return context.Canceled
	}
	return nil
}

func TestCancellationReachesEveryLongLoop(t *testing.T) {
	for _, form := range []string{"(*%s*)", `"%s"`, "%s", `(*"%s"*)`, "{|%s|}", "[@a %s]"} {
		for _, filler := range []string{" ", "a ", "é", "\r"} {
			src := fmt.Sprintf(form, strings.Repeat(filler, 1<<19))
			_, err := syntax.ParseProgram(&laterContext{Context: t.Context()}, "", []byte(src))
			if !errors.Is(err, context.Canceled) || term.Errors(err)[0].Kind != term.LimitError {
				t.Errorf("%.20q…: got %v, want it cancelled", src, err)
			}
		}
	}
}

func BenchmarkParseProgram(b *testing.B) {
	var src []byte
	for i := range 10_000 {
		src = fmt.Appendf(src, "let rec f%d n p = if n <= 0 then (fst p, %d) else f%d (n - 1) (snd p + n * 2, fst p)\n", i, i, i)
	}
	b.SetBytes(int64(len(src)))
	b.ReportAllocs()
	for b.Loop() {
		if _, err := syntax.ParseProgram(b.Context(), "f.ml", src); err != nil {
			b.Fatal(err)
		}
	}
}
