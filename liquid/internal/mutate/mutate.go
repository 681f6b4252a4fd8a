// A source is split into tokens by a scanner of its own, which needs to know only
// comments, strings, numbers, names and operators. Each token has a few
// replacements of its own class, and the mutants are these edits, shuffled.

package mutate

import (
	"fmt"
	"iter"
	"math/big"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
)

// A Mutant is a source with one token changed. It may be ill formed or ill typed.
type Mutant struct {
	Source   string
	Line     int
	From, To string
}

func (m Mutant) String() string { return fmt.Sprintf("line %d: %s becomes %s", m.Line, m.From, m.To) }

// Mutants yields every mutant of src once, in an order that depends only on seed.
func Mutants(src string, seed uint64) iter.Seq[Mutant] {
	return func(yield func(Mutant) bool) {
		type edit struct {
			token
			to string
		}
		var edits []edit
		tokens := scan(src)
		for i, t := range tokens {
			for _, to := range replacements(tokens, i) {
				edits = append(edits, edit{t, to})
			}
		}
		rand.New(rand.NewPCG(seed, 0)).Shuffle(len(edits), func(i, j int) { edits[i], edits[j] = edits[j], edits[i] })
		for _, e := range edits {
			before, after := src[:e.offset], src[e.offset+len(e.text):]
			// The spaces keep a new * or - from joining its neighbours.
			if !yield(Mutant{before + " " + e.to + " " + after, 1 + strings.Count(before, "\n"), e.text, e.to}) {
				return
			}
		}
	}
}

type token struct {
	offset int
	text   string
}

var (
	lexeme = regexp.MustCompile(`^(?s:\(\*|\*\)|"(?:[^"\\]|\\.)*"|[\w'.]*\w'*|[-+*/\\<>=!&|:]+|.)`)
	name   = regexp.MustCompile(`^[a-z][\w']*$`)
)

// scan returns the tokens of src that are outside comments.
func scan(src string) (tokens []token) {
	comments := 0
	for offset := 0; offset < len(src); {
		text := lexeme.FindString(src[offset:])
		switch {
		case text == "(*":
			comments++
		case comments > 0 && strings.HasSuffix(text, "*") && strings.HasPrefix(src[offset+len(text):], ")"), text == "*)":
			comments--
		case comments == 0 && strings.TrimSpace(text) != "":
			tokens = append(tokens, token{offset, text})
		}
		offset += len(text)
	}
	return tokens
}

var classes = [][]string{
	{"<", "<=", ">", ">=", "=", "<>"},
	{"+", "-", "*", "/", "mod"},
	{"&&", "||"},
	{"true", "false"},
	{"min", "max"},
	{"fst", "snd"},
	{"succ", "pred"},
	{"incr", "decr"},
	{"to", "downto"},
	{"land", "lor", "lxor"},
	{"lsl", "asr"},
	{"Not_found", "Exit", "Division_by_zero"},
	{"Failure", "Invalid_argument"},
}

var reserved = strings.Fields(`and array as assert begin bool char do done else end exception external false float for fun
	function if in int let list main match mod module mutable not of open option raises rec ref string struct then true
	try type unit val when while with`)

// reach is how many tokens back a name may be that replaces another.
const reach = 24

func replacements(tokens []token, i int) (all []string) {
	text := tokens[i].text
	for _, class := range classes {
		if slices.Contains(class, text) {
			all = slices.Clone(class)
		}
	}
	isName := func(text string) bool { return name.MatchString(text) && !slices.Contains(reserved, text) }
	if n, ok := new(big.Int).SetString(text, 10); ok {
		for _, step := range []int64{1, -1} {
			all = append(all, strings.Replace(new(big.Int).Add(n, big.NewInt(step)).String(), "-1", "(-1)", 1))
		}
		all = append(all, "0")
	} else if all == nil && isName(text) {
		for _, t := range slices.Backward(tokens[max(i-reach, 0):i]) {
			if isName(t.text) && t.text != text && !slices.Contains(all, t.text) && len(all) < 2 {
				all = append(all, t.text)
			}
		}
	}
	slices.Sort(all)
	return slices.DeleteFunc(slices.Compact(all), func(to string) bool { return to == text })
}
