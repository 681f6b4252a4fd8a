// Ordinary definitions are drawn from templates. Each template makes a function
// of one sort, and its holes are filled with earlier functions of known sorts,
// so the program is well typed by construction.

package workload

import (
	"math/rand/v2"
	"strconv"
	"strings"
)

// A template is a definition in which @ is the new name, # is a number, and $s
// is an earlier name of the sort s. A name begins with its sort:
//
//	f: int -> int      g: int -> int -> int    p: int -> int * int
//	s: int list -> int m: a map over lists     t: applies a function twice
//	c: composes        w: swaps a pair
type template struct {
	sort byte
	text string
}

// templates is in an order in which each needs only the sorts before it.
var templates = []template{
	{'g', "let @ x y = if x < y then x * # + y else (x - y) * (y + #) - x / #"},
	{'f', "let rec @ n = if n <= 0 then # else $g (n mod #) (n * # + #) + @ (n - 1) * # - n"},
	{'w', "let @ pair = let (first, second) = pair in (second, first)"},
	{'c', "let @ outer inner x = let middle = inner x in outer middle"},
	{'t', "let @ step start = let once = step start in step once"},
	{'m', "let rec @ f = function [] -> [] | head :: tail -> f head :: @ f tail"},
	{'p', "let @ x = if x mod 2 = 0 then ($f x, x + #) else $w ($g x #, x - #)"},
	{'s', "let rec @ items = match items with [] -> # | x :: rest -> $f x + @ rest"},
	{'f', "let @ x = let low = fst ($p x) in let high = $f (x + #) in $g low high"},
	{'g', "let @ a b = if a > # && b <> # then $t $f (a + b) else $g b (a - #)"},
	{'f', "let @ x = $s ($m (fun y -> if y > x then y * x + # else y) [x; #; $c $f $f x])"},
	{'g', "let rec @ n total = if n = 0 || total > # then total else @ (n - 1) (total + $f n)"},
	{'f', "let @ x = let (a, b) = $p (x * #) in if a >= b then $f (a - b) else b + #"},
}

// Definitions is n ordinary ML definitions of about 80 bytes each: arithmetic,
// conditionals, recursion, pairs, lists, polymorphic helpers, and calls to
// earlier definitions.
func Definitions(n int) string {
	var b strings.Builder
	random := rand.NewPCG(1, 2)
	below := func(n int) int { return int(random.Uint64() % uint64(n)) }
	defined := map[byte][]string{}
	for i := range n {
		t := templates[i%len(templates)]
		name := string(t.sort) + strconv.Itoa(i)
		for j := 0; j < len(t.text); j++ {
			switch c := t.text[j]; c {
			case '@':
				b.WriteString(name)
			case '#':
				b.WriteString(strconv.Itoa(1 + below(99)))
			case '$':
				j++
				earlier := defined[t.text[j]]
				b.WriteString(earlier[below(len(earlier))])
			default:
				b.WriteByte(c)
			}
		}
		b.WriteByte('\n')
		defined[t.sort] = append(defined[t.sort], name)
	}
	return b.String()
}
