package eval_test

import (
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/meettypes/meet/internal/dev/testenv"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/eval"
	"github.com/meettypes/meet/term/stdlib"
)

// compareWithOCaml gives expressions to OCaml's top level, after some declarations.
// Each must print what we print, and then have our value or raise our exception.
func compareWithOCaml(t *testing.T, declarations string, expressions []string) {
	const next = "let () = flush_all (); print_string \"<next>\"; flush_all ();;\n"
	ocaml := exec.Command(testenv.Tool(t, "ocaml"), "-noprompt", "-noinit", "-no-version", "-w", "-a", "-alert", "-all")
	ocaml.Stdin = strings.NewReader("#print_length 1000000;;\n#print_depth 1000;;\nlet () = Format.set_geometry 999998 999999;;\n" +
		declarations + ";;\n" + next + strings.Join(expressions, ";;\n"+next) + ";;\n")
	ocaml.Env = append(ocaml.Environ(), "OCAMLTOP_UTF_8=false")
	out, err := ocaml.CombinedOutput()
	answers := strings.Split(string(out), "<next>")[1:]
	if err != nil || len(answers) != len(expressions) {
		t.Fatalf("ocaml gives %d answers to %d questions: %v\n%.3000s", len(answers), len(expressions), err, out)
	}
	env := &term.Env{Library: stdlib.Library()}
	for i, src := range expressions {
		var got strings.Builder
		v, err := eval.Config{Env: env, Output: &got, ErrorOutput: &got}.Run(t.Context(), parse(t, declarations+";;"+src))
		if err == nil {
			got.WriteString(v.String())
		} else if e := term.Errors(err)[0]; e.Kind == term.FailureError {
			got.WriteString("Exception: " + e.Name)
		} else {
			got.WriteString(e.Error())
		}
		want := typeInAnswer.ReplaceAllString(strings.TrimRight(answers[i], "\n"), "")
		want = strings.ReplaceAll(exceptionInAnswer.ReplaceAllString(want, "Exception: $1"), "Stdlib.", "")
		if got := got.String(); got != want {
			same := 0
			for same < min(len(got), len(want)) && got[same] == want[same] {
				same++
			}
			same = max(same-100, 0)
			t.Errorf("%.2000s\n  got …%.200s\nOCaml …%.200s", src, got[same:], want[same:])
		}
	}
}

var (
	typeInAnswer      = regexp.MustCompile(`- :[^=]*=\s`)
	exceptionInAnswer = regexp.MustCompile(`(?s)Exception:\s([\w.]*\w).*`)
)

func TestTablesAgainstOCaml(t *testing.T) {
	compareWithOCaml(t, "", slices.Concat(slices.Sorted(maps.Keys(values)), slices.Sorted(maps.Keys(failures))))
}

var scale = flag.Int("scale", 1, "compare this many times the usual number of random cases with OCaml")

const declarations = `
type tree = Node of tree * int * tree | Leaf | Tagged of (char * string) | Empty
type point = { px : int; mutable py : int }
exception Code of int
exception Both of int * string
module M = struct
  let x = 5
  let f y = y - x
  type wrap = Wrap of int
  exception Code of int
  module N = struct let y = f 1 end
end
let rec sum = function Node (a, n, b) -> sum a + n + sum b | Tagged (c, _) -> Char.code c | _ -> 0`

// productions is a grammar of well-typed expressions. $I is an integer, $B a boolean,
// $L a list, $F a function, $U unit, $S a string, $C a character, $D a float, $T a tree,
// $P a point, $R a reference and $E an exception; the first three of each are leaves.
// The integers stay small. Operands are named first, since OCaml runs them in another order.
var productions = map[byte][]string{
	'I': {"x", "y", "(-3)", "0", "!r", "($2 a + b)", "($2 a - b)", "($2 a * b mod 1009)", "($2 a / b)", "($2 a mod b)", "($2 min a b)",
		"($2 a land b lxor (a lsl 2))", "(let a = $I in $F a)", "(if $B then $I else $I)", "(let x = $I in $I)", "($2 let x, y = b, a in $I)",
		"(let f = $F in $I)", "(let l = $L in $I)", "(let r = $R in $I)", "(let p = $P in $I)", "(let t = $T in $I)", "(let s = $S in $I)",
		"($2 (fun x y -> $I) a b)", "(List.length $L)", "(match $L with [] -> $I | [x] | [_; x] when $B -> $I | y :: l -> $I)",
		"(let rec go n x = if n <= 0 then x else let a = $I in a + go (n - 1) a in go 3 x)", "($U; $I)", "($U; !r)", "!($R)", "$P.py",
		"(try $I with Code x -> $I | Both (x, s) when $B -> $I | Division_by_zero | Not_found -> $I)", "(try $I with _ -> $I)",
		"(try if $B then raise $E else $I with M.Code x | Code x when $B -> $I | Failure s | Invalid_argument s -> String.length s)",
		"(match $I with 0 -> $I | exception Both _ -> $I | x -> $I | exception Match_failure _ -> 9)", "(sum $T)",
		"(match $T with Node (t, x, Leaf) -> $I | Node _ -> $I | Tagged ('a' .. 'm', s) -> $I | Leaf | Empty -> $I)",
		"(match $P with { px = 0; _ } -> $I | { py = y; px = x } -> $I)", "M.($I)", "(let open M.N in $I)", "(let M.Wrap x = M.Wrap $I in $I)",
		"(let a = $I in v.(a))", "(match Array.of_list $L with [|x|] | [|_; x; _|] -> $I | _ -> $I)",
		"(let a = $T in compare a $T)", "(let a = $P in compare a $P)", "(let a = $D in compare a $D)", "(Char.code $C)",
		"(let a = $L in List.fold_left (fun x y -> $I mod 1009) 0 a)", "(let a = $I in List.nth l a)"},
	'B': {"true", "false", "(x < y)", "($2 a <= b)", "($2 a = b)", "(let a = $L in a < $L)", "(let a = $T in a >= $T)", "(let a = $S in a < $S)",
		"(let a = $D in [a] <= [$D])", "(let a = $R in a == $R)", "(let a = $E in a = $E)", "($B && $B)", "($B || $B)", "((&&) $B $B)", "(Bool.(||) $B $B)", "(not $B)",
		"(let (||) a b = not a in true || $B)"},
	'L': {"l", "[]", "[x; y]", "(let a = $I in a :: $L)", "(let a = $L in a @ $L)", "(let a = $L in List.map $F a)", "(List.sort compare $L)",
		"(let a = $L in List.filter (fun x -> $B) a)",
		"(let fs = ref [] in for x = 1 to 3 do let y = $I in fs := (fun () -> x + y) :: !fs done; List.map (fun f -> f ()) !fs)"},
	'F': {"f", "succ", "((-) x)", "(fun x -> $I)", "(function 0 -> $I | y when $B -> $I)", "((fun y x -> $I) $I)", "(let r = ref 0 in fun x -> incr r; $I)"},
	'U': {"()", "(incr r)", "(print_int x)", "(let a = $I in $R := a)", "(let a = $I in $P.py <- a)", "($2 v.(a) <- b)", "(if $B then $U)", "(assert ($B || x > 0))",
		"(for x = y - 2 to y do $U done)", "(for y = 1 downto x mod 2 do $U done)", "(if $B then raise $E)", "(print_string $S)",
		"(let n = ref 0 in while !n < 3 && $B do incr n; $U done)"},
	'S': {"s", `""`, `"a\n\"b"`, "(let a = $S in a ^ $S)", "(string_of_int $I)", "(let a = $D in string_of_float (if a = a then a else 0.))", "($2 String.sub s a b)",
		`(let a = $C in Printf.sprintf "%3d%c%s" x a $S)`},
	'C': {"'a'", "'z'", `'\''`, "(let a = $I in s.[a])", "(Char.chr $I)"},
	'D': {"0.1", "(-2.)", "0.", "(float $I)", "(let a = $D in a /. $D)", "(let a = $D in a +. $D)"},
	'T': {"t", "Leaf", "Empty", "(let a = $T in let b = $I in Node (a, b, $T))", "(let a = $C in Tagged (a, $S))"},
	'P': {"p", "{ py = x; px = y }", "{ p with px = 0 }", "(let a = $P in { a with py = $I })", "($2 { px = a; py = b })"},
	'R': {"r", "(ref x)", "{ contents = y }", "(ref $I)", "(if $B then $R else $R)"},
	'E': {"Not_found", "(Code x)", "(M.Code y)", "(let a = $I in Both (a, $S))", "(Failure $S)"},
	'2': {"let a = $I in let b = $I in"},
}

func expand(random *rand.Rand, text string, depth int) string {
	before, after, found := strings.Cut(text, "$")
	if !found {
		return text
	}
	choices, deeper := productions[after[0]], depth-1
	if after[0] == '2' {
		deeper = depth
	} else if depth == 0 {
		choices = choices[:3]
	}
	return before + expand(random, choices[random.IntN(len(choices))], deeper) + expand(random, after[1:], depth)
}

func TestRandomProgramsAgainstOCaml(t *testing.T) { compareRandomPrograms(t, 120) }

func TestSlowRandomProgramsAgainstOCaml(t *testing.T) {
	testenv.Slow(t)
	compareRandomPrograms(t, 800**scale)
}

func compareRandomPrograms(t *testing.T, count int) {
	const frame = `let x = %d and y = 1 and l = [2; -1; 4] and f = pred and r = ref 1 and v = [|3; 4|] and s = "meet"
		and p = { px = 1; py = 2 } and t = Node (Leaf, 1, Leaf) in let a = $I in let b = %s in (a, b, r, v, p)`
	random := rand.New(rand.NewPCG(1, 1))
	var expressions []string
	for i := range count {
		second := []string{"$B", "$L", "$S", "$T", "$P", "Some $D", "$C", "$E"}[i%8]
		expressions = append(expressions, expand(random, fmt.Sprintf(frame, i%5-1, second), 3))
	}
	compareWithOCaml(t, declarations, expressions)
}
