package eval_test

import (
	"fmt"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/meettypes/meet/internal/dev/testenv"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/eval"
	"github.com/meettypes/meet/term/stdlib"
	"github.com/meettypes/meet/types"
)

var (
	// These read input, or are not OCaml's. They have tests of their own.
	notCompared = regexp.MustCompile(`^(read_|Random\.|Printf\.|Format\.)`)
	// The last digits of these depend on the machine's C library.
	inexact = regexp.MustCompile(`^(Float\.)?(exp|log|a?sin|a?cos|a?tan|hypot|pow|\*\*)(h|2|10|m1|1p)?$`)
	// OCaml does not say which comparisons these make, or what the unstable ones do with ties.
	stableSort   = regexp.MustCompile(`^List\.(stable_|fast_)?sort$|^Array.stable_sort$`)
	unstableSort = regexp.MustCompile(`sort`)
	// Nor what these give outside their range.
	shifts    = regexp.MustCompile(`^(lsl|lsr|asr|Int\.shift_.*|Char\.unsafe_chr)$`)
	truncates = regexp.MustCompile(`^(int_of_float|truncate|Float\.to_int|Int\.of_float)$`)
)

var literals = map[string][]string{
	"int":  {"0", "1", "2", "3", "1", "0", "2", "4", "(-1)", "(-2)", "7", "255", "256"},
	"bool": {"true", "false"},
	"unit": {"()"},
	"exn":  {"Not_found", `(Failure "x")`},
	"char": {"'a'", "'b'", "'Z'", "' '", "'a'", `'\n'`, `'\''`, `'"'`, `'\\'`, `'\000'`, `'\127'`, `'\223'`, `'\233'`, `'\201'`, `'\247'`, `'\255'`},
	"float": {"0.", "(-0.)", "1.", "(-1.5)", "0.1", "2.5", "0.49999999999999994", "1000.", "1e-7", "123456789.125", "1e21", "(-3.75e100)",
		"nan", "infinity", "neg_infinity"},
	"string": {`""`, `"a"`, `"ab a"`, `"Zebra b"`, `" \t a\012\r\n"`, `"b'\"\\\001"`, `"true"`, `"false"`, `"12"`, `"-0x1F"`, `"+0b1_1"`, `"0o8"`, `"1_000"`,
		`"_1"`, `"0x"`, `"0x_1"`, `"0u7"`, `"- 1"`, `"--1"`, `" 1"`, `"1 "`, `"1.5e3"`, `".5"`, `"1e"`, `"-inf"`, `"NaN"`, `"0x1.8"`, `"0x1p-2"`, `"1e999"`},
}

// A caller writes one call of a library function, in which each type variable is int.
type caller struct {
	*rand.Rand
	name   string
	setup  string   // names the arguments
	report []string // the calls that functions have seen, and the arrays afterwards
}

func (c *caller) among(choices ...string) string { return choices[c.IntN(len(choices))] }

func (c *caller) value(t types.Type) string {
	con, ok := t.(*types.Con)
	if !ok {
		return fmt.Sprint(c.IntN(5))
	}
	several := func(count int, separator string) string {
		parts := make([]string, count)
		for i := range parts {
			parts[i] = c.value(con.Args[i%len(con.Args)])
		}
		return strings.Join(parts, separator)
	}
	length := []int{0, 1, 2, 3, 3, 3, 3, 7}[c.IntN(8)]
	switch con.Name {
	case types.TupleName:
		return "(" + several(len(con.Args), ", ") + ")"
	case types.ListName:
		return "[" + several(length, "; ") + "]"
	case types.ArrayName:
		return "[|" + several(length, "; ") + "|]"
	case "ref":
		return "{ contents = " + several(1, "") + " }"
	case "option":
		return c.among("None", "(Some "+several(1, "")+")", "(Some "+several(1, "")+")")
	case "result":
		return c.among("(Ok "+c.value(con.Args[0])+")", "(Error "+c.value(con.Args[1])+")")
	}
	return c.among(literals[con.Name]...)
}

// argument writes argument i. A function keeps what it is given, and now and then raises.
func (c *caller) argument(i int, t types.Type) string {
	domains, result := arrows(t)
	switch {
	case shifts.MatchString(c.name) && (i == 1 || c.name == "Char.unsafe_chr"):
		return fmt.Sprint(c.IntN(40))
	case truncates.MatchString(c.name):
		return c.among("0.", "2.9", "(-2.9)", "1e15")
	case inexact.MatchString(c.name):
		return strings.ReplaceAll(c.value(t), "nan", "(0. /. 0.)") // OCaml's nan is a signalling one
	case domains == nil:
		return c.value(t)
	case stableSort.MatchString(c.name):
		return "(fun a b -> a / 2 - b / 2)"
	case unstableSort.MatchString(c.name):
		return "(fun a b -> b - a)"
	}
	params := []string{"a", "b", "c"}[:len(domains)]
	c.setup += fmt.Sprintf("let seen%d = ref [] in ", i)
	c.report = append(c.report, fmt.Sprintf("!seen%d", i))
	return fmt.Sprintf("(fun %s -> seen%d := (%s) :: !seen%[2]d; match List.length !seen%[2]d with 1 | 4 -> %[4]s | 2 | 5 -> %s | %d -> raise Exit | _ -> %s)",
		strings.Join(params, " "), i, strings.Join(params, ", "), c.value(result), c.value(result), 3+c.IntN(12), c.value(result))
}

func arrows(t types.Type) (domains []types.Type, result types.Type) {
	for {
		arrow, ok := t.(*types.Arrow)
		if !ok {
			return domains, t
		}
		domains, t = append(domains, arrow.Domain), arrow.Result
	}
}

func (c caller) call(scheme types.Type) string {
	call := c.name
	if !strings.ContainsAny(call[:1], "ABCFILORS") {
		call = "( " + call + " )"
	}
	domains, _ := arrows(scheme)
	for i, domain := range domains {
		arg := c.argument(i, domain)
		c.setup += fmt.Sprintf("let x%d = %s in ", i, arg)
		call += fmt.Sprint(" x", i)
		if _, data := domain.(*types.Con); data {
			c.report = append(c.report, fmt.Sprint("x", i))
		}
	}
	if inexact.MatchString(c.name) {
		call = fmt.Sprintf(`let y = %s in if y <> y then "nan" else Printf.sprintf "%%.9g" y`, call)
	}
	if strings.HasSuffix(c.name, "string_of_float") || c.name == "Float.to_string" || strings.HasSuffix(c.name, "_float") && strings.HasPrefix(c.name, "pr") {
		c.setup += "let x0 = if x0 = x0 then x0 else 0. in " // the sign of nan is the machine's
	}
	return fmt.Sprintf("(%slet y = (try Ok (%s) with e -> Error e) in flush_all (); (%s))", c.setup, call, strings.Join(append(c.report, "y"), ", "))
}

// Each function must have OCaml's result or exception, call its function arguments
// on the same values in the same order, and leave the same in its arrays.
func TestLibraryAgainstOCaml(t *testing.T) {
	testenv.Long(t)
	compareLibrary(t, 1)
}

func TestSlowLibraryAgainstOCaml(t *testing.T) {
	testenv.Slow(t)
	compareLibrary(t, 12**scale)
}

func compareLibrary(t *testing.T, each int) {
	library, random := stdlib.Library(), rand.New(rand.NewPCG(2, 2))
	var expressions []string
	for _, name := range slices.Sorted(library.Names()) {
		if notCompared.MatchString(name) {
			continue
		}
		scheme, cases := library.Lookup(name).Type, each
		if _, function := scheme.(*types.Arrow); !function {
			cases = 1
		} else if strings.Contains(name, "of_string") {
			cases *= 5
		}
		calls := "let all = [] in "
		for range cases {
			calls += "let all = " + caller{Rand: random, name: name}.call(scheme) + " :: all in "
		}
		expressions = append(expressions, calls+"List.rev all")
	}
	compareWithOCaml(t, "", expressions)
}

func TestFormatsAgainstOCaml(t *testing.T) {
	c := caller{Rand: rand.New(rand.NewPCG(3, 3))}
	expressions := []string{
		`Printf.sprintf "100%% %,%@%!"`, `Printf.sprintf ""`, `Printf.sprintf "%*d|%-*s|%.*f|%*d" 4 1 3 "a" 1 2.25 (-3) 1`,
		`Printf.sprintf "%a%t" (fun () -> string_of_int) 1 (fun () -> "t")`, `Printf.sprintf "%#d %#d" 1234567 (-123)`,
		`let p = Printf.printf "a%db%s" 1 in print_string "first"; p "x"; p "y"`, `for _ = 1 to 2 do Printf.printf "again" done`,
		`Printf.eprintf "%d%!" 1`, `Format.sprintf "%d" 1 ^ Format.asprintf "%s" "a"`, `let open Printf in sprintf "%d" 1`,
		`let string_of_int _ = "mine" and (^) a _ = a in Printf.sprintf "<%d>" 1`,
	}
	for range 300 * *scale {
		verb := c.among(strings.Split("d i u x X o f F e E g G s S c C b B", " ")...)
		flags, precision, arg := c.among("", "", "-"), "", ""
		switch {
		case strings.Contains("di", verb):
			flags, precision, arg = c.among("", "-", "0", "+", " ", "+0"), c.among("", "", ".3"), c.value(types.Int())
		case strings.Contains("uxXo", verb):
			flags, precision, arg = c.among("", "-", "0", "#"), c.among("", "", ".3"), c.value(types.Int())
		case strings.Contains("fFeEgG", verb):
			flags, precision, arg = c.among("", "-", "0", "+", " "), c.among("", ".0", ".2", ".15"), c.value(types.Float())
		case strings.Contains("sS", verb):
			arg = c.value(types.String())
		case strings.Contains("cC", verb):
			arg = c.value(types.Char())
		default:
			arg = c.value(types.Bool())
		}
		width := c.among("", "3", "9")
		if flags == "-" || strings.Contains(flags, "0") {
			width = c.among("3", "9")
		}
		expressions = append(expressions, fmt.Sprintf(`Printf.sprintf "<%%%s%s%s%s>" %s`, flags, width, precision, verb, strings.ReplaceAll(arg, "nan", "7.")))
	}
	compareWithOCaml(t, "", expressions)
}

func withLibrary() eval.Config { return eval.Config{Env: &term.Env{Library: stdlib.Library()}} }

func TestReading(t *testing.T) {
	c := withLibrary()
	c.Input = eval.NewInput(strings.NewReader("0x10\n1_000\n a line\r\n2.5\nx\nx\n7"), 0)
	const src = "(read_int (), read_int (), read_line (), read_float (), read_int_opt (), read_float_opt (), read_int_opt (), try read_line () with End_of_file -> \"end\")"
	check(t, c, map[string]string{src: `(16, 1000, " a line", 2.5, None, None, Some 7, "end")`})
	check(t, c, map[string]string{"try read_int () with _ -> 0": "io 1:5: read_int finds no more input"})
}

func TestReplayEnds(t *testing.T) {
	c := withLibrary()
	c.Input = eval.Replay(eval.String("one"))
	check(t, c, map[string]string{`(read_line (), try read_line () with End_of_file -> "end")`: `("one", "end")`})
}

func TestRandom(t *testing.T) {
	check(t, withLibrary(), map[string]string{
		"Random.self_init (); Random.init 1; let l = List.init 200 (fun _ -> Random.float 2.) in " +
			"(List.for_all (fun x -> 0. <= x && x < 2.) l, List.exists (fun x -> x > 1.5) l, List.exists (fun x -> x < 0.5) l)": "(true, true, true)",
		"let n = Random.bits () in (0 <= n && n < 1 lsl 30, Random.full_int 1)": "(true, 0)",
		"Random.full_int 0": `failure 1:1: this call raises Invalid_argument "Random.full_int"`,
	})
}

func TestLibraryKeepsToItself(t *testing.T) {
	c := withLibrary()
	c.Env.Constructors = map[string]term.Constructor{"Some": {Result: types.Int()}}
	c.Primitives = map[string]eval.Primitive{"+": {Arity: 2, Func: func([]eval.Value) (eval.Value, error) { return eval.Int(99), nil }}}
	check(t, c, map[string]string{
		"let (@) _ _ = [] and compare _ _ = 1 ;; (List.append [1] [2], List.mem 1 [1])": "([1; 2], true)",
		"(1 + 1, List.init 2 Fun.id, List.nth_opt [4] 0)":                               "(99, [0; 1], Some 4)",
		"exception Not_found ;; try List.assoc 1 [] with Not_found -> 0":                "failure 1:28: this call raises Not_found",
		"type t = { contents : int } ;; let r = ref 1 in incr r; !r":                    "2",
	})
}

func TestLibraryErrors(t *testing.T) {
	check(t, withLibrary(), map[string]string{
		"let third = List.nth [1] ;; 1 + third 3":         `failure 1:33: this call raises Failure "nth"`,
		"List.map (fun x -> 1 / x) [1; 0]":                "failure 1:20: division by zero",
		"1 + List.hd (List.map List.hd [[]])":             `failure 1:14: this call raises Failure "hd"`,
		"open Hashtbl":                                    "unsupported 1:1: the library does not have Hashtbl",
		"Mine.Ok 1":                                       "type 1:1: the constructor Mine.Ok is not defined",
		"Hashtbl.create 1":                                "unsupported 1:1: the library does not have Hashtbl.create",
		"let f = \"%d\" in Printf.sprintf f 1":            "unsupported 1:17: formats other than string literals are not supported",
		`Printf.sprintf "%z"`:                             `type 1:16: this format has "%z", which is no conversion`,
		`Printf.sprintf "%999999999999d" 1`:               "limit 1:1: the limit of 268435456 bytes in a string is exceeded",
		"String.make max_int 'a'":                         "limit 1:1: the limit of 268435456 bytes in a string is exceeded",
		"1 lsl max_int":                                   "limit 1:1: the limit of 1048576 bits in an integer is exceeded",
		"(1 lsl 70, (1 lsl 70) asr 69, -1 asr max_int)":   "(1180591620717411303424, 2, -1)",
		"(1 lsl -1, int_of_float nan, int_of_float 1e20)": "(1, 0, 100000000000000000000)",
		"String.length (String.concat \",\" (List.init 100000 (fun _ -> String.map Fun.id \"ab\")))": "299999",
	})
}
