package workload

import (
	"fmt"
	"strconv"
	"strings"
)

// A Workload is a family of programs.
type Workload struct {
	Name string
	// Source returns the program of size n, which is at least 1.
	Source func(n int) string
	// ML is set if OCaml accepts the programs too.
	ML bool
}

// All lists the workloads.
func All() []Workload {
	return []Workload{
		{"definitions", Definitions, true},
		{"lets", LetChain, true},
		{"open-lets", OpenLetChain, true},
		{"application", Application, true},
		{"nesting", Nesting, true},
		{"list", List, true},
		{"church", Church, true},
		{"wide", WideIntersection, false},
	}
}

// Each joins format, with # as i and @ as i-1, for i from 1 to n.
func Each(n int, format string) string {
	var b strings.Builder
	for i := 1; i <= n; i++ {
		b.WriteString(strings.ReplaceAll(strings.ReplaceAll(format, "#", strconv.Itoa(i)), "@", strconv.Itoa(i-1)))
	}
	return b.String()
}

// LetChain is n nested lets under a lambda, each of which uses the one before
// it twice. Its typing stays small only if redundant members are dropped.
func LetChain(n int) string {
	return "let chain f x0 =\n" + Each(n, "  let x# = f 0; x@ + x@ in\n") + fmt.Sprintf("  x%d\n", n)
}

// OpenLetChain is n nested lets, each of which needs one more type of a
// parameter than the one before it.
func OpenLetChain(n int) string {
	return "let chain f x0 =\n" + Each(n, "  let x# = f x@ in\n") + fmt.Sprintf("  x%d\n", n)
}

// Application applies a parameter to n arguments.
func Application(n int) string {
	return "let apply f = f" + strings.Repeat(" 1", n) + "\n"
}

// Nesting is n nested calls, each of which makes the type one level deeper.
func Nesting(n int) string {
	return "let wrap x = [x]\nlet deep x = " + calls("wrap", n) + "\n"
}

// List is a list of n elements.
func List(n int) string {
	return "let numbers = [0" + strings.Repeat("; 1", n-1) + "]\n"
}

// Church is the Church numeral n, and a use of it.
func Church(n int) string {
	return "let numeral f x = " + calls("f", n) + "\nlet number = numeral (fun k -> k + 1) 0\n"
}

// calls applies f to x n times.
func calls(f string, n int) string {
	return strings.Repeat(f+" (", n) + "x" + strings.Repeat(")", n)
}

// WideIntersection uses a parameter at n types, none of them redundant, and
// passes the identity for it.
func WideIntersection(n int) string {
	uses := make([]string, n+1)
	uses[n] = "()"
	for i := range n {
		uses[i] = "f " + [...]string{"1", "true", `"s"`, "[]"}[i%4]
	}
	return "let wide f = (" + strings.Join(uses, ", ") + ")\nlet used = wide (fun x -> x)\n"
}

// Functions is n functions for the liquid engine: straight, branching and
// recursive ones, and ones whose safety rests on the types of those.
func Functions(n int) string {
	return "let step0 x = abs x\n" + Each(n/4, `let shift# x = x + #
let clip# x y = if x > y then shift# x else y
let rec total# n = if n <= 0 then 0 else n + total# (n - 1)
let step# x = step@ x / (1 + total# (clip# x 0))
`)
}
