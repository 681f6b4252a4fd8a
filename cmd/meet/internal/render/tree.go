// A derivation is drawn conclusion first, each rule above its premises, so that
// a line's width does not grow with the size of the tree.

package render

import (
	"fmt"
	"io"
	"strings"

	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/term"
)

const (
	termWidth = 60  // characters of a term in a judgement
	maxIndent = 40  // levels; deeper ones are numbered instead
	ruleSteps = 200 // what a rule costs, apart from its types
)

// judgement writes out the conclusion of d. A rule about types alone has no term.
func judgement(b *budget.Budget, d *term.Derivation) (subject string, t Typing) {
	b.Spend(ruleSteps)
	if d.Term != nil {
		subject = term.Abbreviate(d.Term, termWidth)
	}
	if d.Typing.Type != nil {
		t = NewTyping(b, d.Typing)
	}
	return subject, t
}

// hasType joins a term and its type, either of which may be missing.
func hasType(subject, typ string) string {
	if subject == "" || typ == "" {
		return subject + typ
	}
	return subject + " : " + typ
}

// Tree draws a derivation.
func Tree(w io.Writer, p Palette, b *budget.Budget, d *term.Derivation) {
	var draw func(d *term.Derivation, branch, indent string, depth int)
	draw = func(d *term.Derivation, branch, indent string, depth int) {
		subject, t := judgement(b, d)
		turnstile := strings.TrimLeft(t.needs()+" ⊢ ", " ")
		fmt.Fprintf(w, "%s%s  %s\n", p.Paint(Faint, branch), p.Paint(Cyan, Plain(d.Rule)), Plain(turnstile+hasType(subject, t.Type)))
		for i, premise := range d.Premises {
			switch {
			case depth >= maxIndent:
				draw(premise, fmt.Sprintf("%s(%d) ", indent, depth+1), indent, depth+1)
			case i < len(d.Premises)-1:
				draw(premise, indent+"├─ ", indent+"│  ", depth+1)
			default:
				draw(premise, indent+"└─ ", indent+"   ", depth+1)
			}
		}
	}
	draw(d, "", "", 0)
}

// Derivation writes the nodes of d in the order of [Tree], each with its depth.
// A flat list suits the many JSON readers that limit nesting.
func (j *JSON) Derivation(b *budget.Budget, d *term.Derivation) {
	var node func(d *term.Derivation, depth int)
	node = func(d *term.Derivation, depth int) {
		subject, t := judgement(b, d)
		j.Object(func() {
			j.Key("depth").Int(depth)
			j.Key("rule").Text(d.Rule)
			j.Key("term").Text(subject)
			j.Typing(t)
		})
		for _, premise := range d.Premises {
			node(premise, depth+1)
		}
	}
	j.Array(func() { node(d, 0) })
}

// Step writes one line of a trace.
func Step(w io.Writer, p Palette, s term.Step) {
	const ruleWidth = 12
	at := term.Span{Start: s.Span.Start}.Position()
	rule := Plain(s.Rule)
	fmt.Fprintf(w, "%s %s%s %s", p.Paint(Faint, fmt.Sprintf("%-6s", at)), p.Paint(Cyan, rule),
		strings.Repeat(" ", max(ruleWidth-cells(rule), 0)), Plain(s.Constraint))
	if s.Outcome != "" {
		fmt.Fprint(w, p.Paint(Faint, "  ⟹  "), Plain(s.Outcome))
	}
	fmt.Fprintln(w)
}

// Step writes one step of a trace.
func (j *JSON) Step(s term.Step) {
	j.Object(func() {
		j.Key("rule").Text(s.Rule)
		j.Key("constraint").Text(s.Constraint)
		j.Key("outcome").Text(s.Outcome)
		j.Span(s.Span)
	})
}
