package eval_test

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/meettypes/meet/internal/dev/testenv"
	"github.com/meettypes/meet/term/eval"
)

// compareWithOCaml gives expressions to OCaml's top level. It must print the
// value that we do, or raise an exception where we fail.
func compareWithOCaml(t *testing.T, expressions []string) {
	ocaml := exec.Command(testenv.Tool(t, "ocaml"), "-noprompt", "-noinit", "-no-version", "-w", "-a")
	ocaml.Stdin = strings.NewReader("let () = Format.set_margin 100000;;\n" + strings.Join(expressions, ";;\n") + ";;\n")
	out, err := ocaml.CombinedOutput()
	answers := strings.Split(strings.TrimSpace(string(out)), "\n")
	if err != nil || len(answers) != len(expressions) {
		t.Fatalf("ocaml gives %d answers to %d questions: %v\n%.3000s", len(answers), len(expressions), err, out)
	}
	for i, src := range expressions {
		got := result(t, eval.Config{}, src)
		_, want, _ := strings.Cut(answers[i], " = ")
		if raised := strings.HasPrefix(answers[i], "Exception"); raised != strings.HasPrefix(got, "failure") || !raised && got != want {
			t.Errorf("%s\n got %s\nOCaml %s", src, got, answers[i])
		}
	}
}

func TestTablesAgainstOCaml(t *testing.T) {
	compareWithOCaml(t, slices.Concat(slices.Sorted(maps.Keys(values)), slices.Sorted(maps.Keys(failures))))
}

// productions is a grammar of well-typed expressions over the names x, y, l and f.
// I is an integer, B a boolean, L a list and F a function; the first three of each
// are leaves. The integers stay small, and no effect depends on the order of operands.
var productions = map[rune][]string{
	'I': {"x", "y", "(-3)", "0", "(I + I)", "(I - I)", "(I * I mod 1009)", "(I / I)", "(I mod I)", "(min I I)", "(abs I)", "(F I)",
		"(if B then I else I)", "(let x = I in I)", "(let (x, y) = (I, I) in I)", "(let f = F in I)", "(let l = L in I)",
		"((fun x y -> I) I I)", "(list_length L)", "(match L with [] -> I | [x] | [_; x] when B -> I | y :: l -> I)",
		"(let rec go n x = if n <= 0 then x else I + go (n - 1) I in go 3 I)"},
	'B': {"true", "false", "(x < y)", "(I <= I)", "(I = I)", "(L < L)", "((I, B) >= (I, B))", "(B && B)", "(B || B)", "(not B)"},
	'L': {"l", "[]", "[x; y]", "(I :: L)", "(max L L)", "(if B then L else L)"},
	'F': {"f", "succ", "((-) x)", "(fun x -> I)", "(function 0 -> I | y when B -> I)", "((fun y x -> I) I)", "(let y = I in fun x -> I)"},
}

func expand(random *rand.Rand, text string, depth int) string {
	var out strings.Builder
	for _, r := range text {
		switch choices := productions[r]; {
		case choices == nil:
			out.WriteRune(r)
		case depth == 0:
			out.WriteString(choices[random.IntN(3)])
		default:
			out.WriteString(expand(random, choices[random.IntN(len(choices))], depth-1))
		}
	}
	return strings.ReplaceAll(out.String(), "list_length", "List.length")
}

func TestRandomExpressionsAgainstOCaml(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	var expressions []string
	for i := range 200 {
		expressions = append(expressions, fmt.Sprintf("let x = %d and y = 7 and l = [2; -1; 4] and f = pred in %s", i%9-4, expand(random, "(I, B, L)", 4)))
	}
	compareWithOCaml(t, expressions)
}
