// Random programs are drawn from testdata/grammar.txt, which explains its own
// notation. They are well typed, and a good share of them can fail.

package liquid_test

import (
	_ "embed"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"pgregory.net/rapid"
)

// A code is one piece of a program, written in three ways.
type code struct {
	source string
	mirror string // runs its operands from right to left
	ocaml  string // has no refinements, and counts its steps
}

func plain(text string) code { return code{text, text, text} }

func (c code) then(d code) code {
	return code{c.source + d.source, c.mirror + d.mirror, c.ocaml + d.ocaml}
}

// programs draws some declarations and then main, which takes two integers and
// returns one.
var programs = rapid.Custom(func(t *rapid.T) (c code) {
	w := &writer{T: t}
	for range w.below(3) {
		c = c.then(w.term('D', 6)).then(plain("\n"))
	}
	w.scope = append(w.scope, variable{"a", 'i'}, variable{"b", 'i'})
	c = c.then(plain("let main (a : int) (b : int) : int = ")).then(w.term('i', 4+w.below(14)))
	return w.declarations(c).then(c)
})

//go:embed testdata/grammar.txt
var grammarText string

// A production is a line of the grammar.
type production struct {
	sort     byte
	weight   int
	template string
	needs    []byte // the sorts of the variables that must be in scope
}

var grammar = func() (all []production) {
	needs := regexp.MustCompile(`@\w`)
	for _, m := range regexp.MustCompile(`(?m)^([\w=]) (\d+) (.*)$`).FindAllStringSubmatch(grammarText, -1) {
		p := production{sort: m[1][0], template: m[3]}
		p.weight, _ = strconv.Atoi(m[2])
		for _, need := range needs.FindAllString(p.template, -1) {
			p.needs = append(p.needs, need[1])
		}
		all = append(all, p)
	}
	return all
}()

// boundSorts are those that #? stands for, with the commoner ones repeated.
const boundSorts = "iiiblaawffgscprrreeot"

var refinements = []string{"int", "int", "int", "{v > 0}", "{v > 0}", "{v >= 0}", "{v <> 0}", "{v <= 1}"}

type variable struct {
	name string
	sort byte
}

type writer struct {
	*rapid.T
	scope []variable
	names int
}

// below is close to uniform, which rapid's integers are not.
func (w *writer) below(n int) int {
	// The product spreads the draws, and keeps 0, toward which they shrink.
	return int((rapid.Uint64().Draw(w.T, "") * 0x9e3779b97f4a7c15 >> 32) * uint64(n) >> 32)
}

// declarations returns the types, exceptions and measures that c may need: the lines
// of sort T, one of whose words it has.
func (w *writer) declarations(c code) (all code) {
	for _, p := range grammar {
		if words, text, _ := strings.Cut(p.template, " "); p.sort == 'T' && regexp.MustCompile(words).MatchString(c.source) {
			all = all.then(plain(text + "\n"))
		}
	}
	return all
}

func (w *writer) variables(sort byte) []variable {
	return slices.DeleteFunc(slices.Clone(w.scope), func(v variable) bool { return v.sort != sort })
}

// variable prefers the latest ones.
func (w *writer) variable(sort byte) code {
	fitting := w.variables(sort)
	return plain(fitting[len(fitting)-1-w.below(1+w.below(2)+w.below(len(fitting)))%len(fitting)].name)
}

func (w *writer) term(sort byte, size int) code {
	leaf := size <= 1
	if leaf && len(w.variables(sort)) > 0 && w.below(4) < 3 {
		return w.variable(sort)
	}
	var choices []*production
	for i := range grammar {
		p := &grammar[i]
		switch {
		case p.sort != sort && (p.sort != '=' || sort == 'D'):
		case slices.ContainsFunc(p.needs, func(s byte) bool { return len(w.variables(s)) == 0 }):
		case leaf && p.weight == 0:
			choices = append(choices, p)
		case !leaf:
			choices = append(choices, slices.Repeat([]*production{p}, p.weight)...)
		}
	}
	template := choices[w.below(len(choices))].template
	e := expansion{writer: w, sort: sort, size: size - 1, holes: strings.Count(template, "#"), drawn: map[string]string{}}
	return e.expand(template, nil)
}

// An expansion is one use of a template.
type expansion struct {
	*writer
	sort        byte
	size, holes int               // what is left of each
	drawn       map[string]string // for each $x, %T and ?
}

var notation = regexp.MustCompile(`[#@][\w=?](\[[^]]*\])?|\b_[a-z]\b|\b_=|[$%]\w|‹[^›]*›|«[^»]*»|⟨[^⟩]*⟩|⟦[^⟧]*⟧|↻|\+\[[^]]*\]`)

// expand writes a part of the template. If operands is not nil, the mirror has a
// name for each operand, and their bindings are put before *operands.
func (e *expansion) expand(template string, operands *string) (c code) {
	for {
		at := notation.FindStringIndex(template)
		if at == nil {
			return c.then(plain(template))
		}
		c = c.then(plain(template[:at[0]])).then(e.item(template[at[0]:at[1]], operands))
		template = template[at[1]:]
	}
}

func (e *expansion) item(text string, operands *string) code {
	runes := []rune(text)
	inner := string(runes[1:max(len(runes)-1, 1)])
	switch runes[0] {
	case '$':
		return plain(e.name(text))
	case '%':
		return plain(e.once(text, func() string { return refinements[e.below(len(refinements))] }))
	case '‹':
		options := strings.Split(inner, "¦")
		return e.expand(options[e.below(len(options))], operands)
	case '«':
		var bindings string
		c := e.expand(inner, &bindings)
		c.mirror = "(" + bindings + c.mirror + ")"
		return c
	case '⟨':
		return e.operand(e.expand(inner, nil), operands)
	case '⟦':
		c := e.expand(inner, nil)
		c.ocaml = ""
		return c
	case '↻':
		return code{ocaml: "step (); "}
	case '+':
		e.bind(text[1:])
		return code{}
	case '@':
		return e.variable(text[1])
	}
	c := e.hole(text)
	if operands != nil && len(text) == 2 {
		return e.operand(c, operands)
	}
	return c
}

// operand has the mirror run c before the operands to its left.
func (e *expansion) operand(c code, operands *string) code {
	name := e.name(fmt.Sprint("operand", e.names))
	*operands = fmt.Sprintf("let %s = %s in %s", name, c.mirror, *operands)
	c.mirror = name
	return c
}

func (e *expansion) hole(text string) code {
	size := 1
	if text[0] == '#' {
		if size = e.size; e.holes > 1 {
			size = e.below(2*e.size/e.holes + 1)
		}
		e.size, e.holes = e.size-size, e.holes-1
	}
	outer := e.scope
	defer func() { e.scope = outer }()
	e.bind(text[2:])
	return e.term(e.sortOf(text[1]), size)
}

// bind brings a list such as [x:i,y:l] into scope.
func (e *expansion) bind(list string) {
	for binding := range strings.FieldsFuncSeq(list, func(r rune) bool { return strings.ContainsRune("[,]", r) }) {
		e.scope = append(slices.Clip(e.scope), variable{e.name("$" + binding[:1]), e.sortOf(binding[2])})
	}
}

func (e *expansion) sortOf(letter byte) byte {
	switch letter {
	case '=':
		return e.sort
	case '?':
		return e.once("?", func() string { return boundSorts[e.below(len(boundSorts)):] })[0]
	}
	return letter
}

func (e *expansion) name(key string) string {
	return e.once(key, func() string {
		e.names++
		return fmt.Sprint("x", e.names)
	})
}

func (e *expansion) once(key string, draw func() string) string {
	if e.drawn[key] == "" {
		e.drawn[key] = draw()
	}
	return e.drawn[key]
}
