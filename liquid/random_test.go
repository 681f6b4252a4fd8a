package liquid_test

import (
	"fmt"
	"slices"
	"strings"

	"pgregory.net/rapid"
)

// A code is a source, and its mirror: the same, but with its operands evaluated
// from right to left.
type code struct{ source, mirror string }

type sort int

const (
	integer sort = iota
	boolean
	list     // of integers
	array    // of integers
	function // on integers
)

type variable struct {
	name string
	sort sort
}

// A writer draws well-typed programs that use the whole language, and of which a
// good share can fail.
type writer struct {
	*rapid.T
	scope []variable
	names int
}

// programs draws some functions and then main, which takes the integers a and b
// and returns an integer.
var programs = rapid.Custom(func(t *rapid.T) (c code) {
	w := &writer{T: t}
	for range w.below(3) {
		f, x := w.name(), w.name()
		c = join("%s let %s %s = %s\n", c, plain(f), plain(x), w.under(integer, 6, variable{x, integer}))
		w.scope = append(w.scope, variable{f, function})
	}
	return join("%s let main (a : int) (b : int) : int = %s", c, w.under(integer, 4+w.below(14), variable{"a", integer}, variable{"b", integer}))
})

func plain(text string) code { return code{text, text} }

func join(format string, parts ...code) code {
	var sources, mirrors []any
	for _, p := range parts {
		sources, mirrors = append(sources, p.source), append(mirrors, p.mirror)
	}
	return code{fmt.Sprintf(format, sources...), fmt.Sprintf(format, mirrors...)}
}

// operands is join for parts whose order of evaluation is open.
func operands(format string, parts ...code) code {
	var lets string
	var names []code
	for i, p := range parts {
		names = append(names, plain(fmt.Sprint("o", i)))
		lets = fmt.Sprintf("let o%d = %s in %s", i, p.mirror, lets)
	}
	return code{join("("+format+")", parts...).source, "(" + lets + join(format, names...).mirror + ")"}
}

// below is close to uniform, which rapid's integers are not.
func (w *writer) below(n int) (bits int) {
	for i := range 8 {
		if rapid.Bool().Draw(w.T, "") {
			bits |= 128 >> i
		}
	}
	return bits * n / 256
}

func (w *writer) oneOf(words string) string {
	all := strings.Fields(words)
	return all[w.below(len(all))]
}

func (w *writer) name() string {
	w.names++
	return fmt.Sprint("x", w.names)
}

func (w *writer) under(s sort, size int, bound ...variable) code {
	outer := w.scope
	w.scope = slices.Concat(outer, bound)
	defer func() { w.scope = outer }()
	return w.term(s, size)
}

func (w *writer) leaf(s sort) code {
	fitting := slices.DeleteFunc(slices.Clone(w.scope), func(v variable) bool { return v.sort != s })
	if len(fitting) > 0 && w.below(4) > 0 {
		return plain(fitting[len(fitting)-1-w.below(len(fitting))].name)
	}
	constants := [][]string{
		integer:  {"0", "1", "1", "2", "3", "(-1)", "(read_int ())"},
		boolean:  {"true", "false", "(Random.bool ())"},
		list:     {"[]", "[1]", "[0; 2]"},
		array:    {"(Array.make 1 1)", "(Array.make 3 0)"},
		function: {"succ", "pred", "abs"},
	}[s]
	return plain(constants[w.below(len(constants))])
}

func (w *writer) term(s sort, size int) code {
	if size <= 1 {
		return w.leaf(s)
	}
	left := 1 + w.below(size-1)
	right, x, y, f := size-left, w.name(), w.name(), w.name()
	switch w.below(16) {
	case 0, 1:
		return join("(if %s then %s else %s)", w.term(boolean, 2), w.term(s, left), w.term(s, right))
	case 2, 3:
		bound := sort(w.below(5))
		return join("(let %s = %s in %s)", plain(x), w.term(bound, left), w.under(s, right, variable{x, bound}))
	case 4:
		return join("(match %s with [] -> %s | %s :: %s -> %s)", w.term(list, left), w.leaf(s), plain(x), plain(y),
			w.under(s, right, variable{x, integer}, variable{y, list}))
	case 5: // a loop that carries a value
		state := []variable{{x, integer}, {y, s}}
		call := operands(f+" %s %s", join("(%s - 1)", plain(x)), w.under(s, left, state...))
		return join("(let rec %s %s %s = if %[2]s "+w.oneOf("<= <= =")+" 0 then %[3]s else %s in %s)",
			plain(f), plain(x), plain(y), call, operands(f+" %s %s", w.leaf(integer), w.term(s, right)))
	case 6: // a recursion that works on its result
		return join("(let rec %s %s = if %[2]s <= 0 then %[3]s else let %s = %[1]s (%[2]s - 1) in %[5]s in %[1]s %[6]s)",
			plain(f), plain(x), w.leaf(s), plain(y), w.under(s, left, variable{x, integer}, variable{y, s}), w.term(integer, right))
	case 7:
		if w.below(2) == 0 {
			return join("(assert %s; %s)", w.term(boolean, left), w.term(s, right))
		}
		return join("(%s; %s)", operands("%s.(%s) <- %s", w.leaf(array), plain("0"), w.term(integer, left)), w.term(s, right))
	}
	return w.operation(s, left, right, x)
}

func (w *writer) operation(s sort, left, right int, x string) code {
	binary := func(format string, a, b sort) code { return operands(format, w.term(a, left), w.term(b, right)) }
	switch choice := w.below(10); {
	case s == integer && choice < 4:
		return binary("%s "+w.oneOf("+ + + - - * / mod")+" %s", integer, integer)
	case s == integer && choice < 7:
		return binary("%s %s", function, integer)
	case s == integer && choice < 8:
		return binary(w.oneOf("min max")+" %s %s", integer, integer)
	case s == integer && choice < 9:
		return join("("+w.oneOf("List.length List.hd")+" %s)", w.term(list, left+right-1))
	case s == integer:
		return operands("%s.(%s)", w.term(array, left), []code{plain("0"), w.term(integer, right)}[w.below(2)])
	case s == boolean && choice < 2:
		return join("(%s "+w.oneOf("&& ||")+" %s)", w.term(s, left), w.term(s, right))
	case s == boolean:
		compared := []sort{integer, integer, integer, integer, integer, boolean, list, array}[choice-2]
		return binary("%s "+w.oneOf("= <> < <= > >= == !=")+" %s", compared, compared)
	case s == list && choice < 8:
		return binary("%s :: %s", integer, list)
	case s == list:
		return join("(List.tl %s)", w.term(list, left+right-1))
	case s == array:
		return binary("Array.make (1 + abs %s mod 4) %s", integer, integer)
	}
	return join("(fun (%s : int) -> %s)", plain(x), w.under(integer, left+right-1, variable{x, integer}))
}
