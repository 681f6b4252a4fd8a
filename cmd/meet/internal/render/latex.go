// A derivation is typeset as nested fractions, in a document that needs only
// LaTeX's standard packages. A tree wider than the page is cut: premises that do
// not fit are named D1, D2, ... and follow as displays of their own, which also
// keeps the nesting within what TeX allows.

package render

import (
	"fmt"
	"io"
	"strings"

	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/term"
)

const preamble = `\documentclass{article}
\usepackage[a4paper,landscape,margin=1cm]{geometry}
\usepackage{amsmath,amssymb}
\pagestyle{empty}
\newcommand{\infer}[3]{\dfrac{#2}{#3}\;\text{\scriptsize #1}}
\begin{document}
\small
`

const (
	pageWidth    = 150 // characters in a display
	displayDepth = 12  // rules in a display, from top to bottom
	namesInRow   = 16  // of premises that are set apart
)

// A LaTeX writes a document of derivations and traces.
type LaTeX struct {
	w     io.Writer
	named int // derivations that have been given a name
}

// NewLaTeX starts a document, which [LaTeX.Close] ends.
func NewLaTeX(w io.Writer) *LaTeX {
	fmt.Fprint(w, preamble)
	return &LaTeX{w: w}
}

// Close ends the document.
func (l *LaTeX) Close() { fmt.Fprintln(l.w, `\null\end{document}`) }

// Step writes one line of a trace.
func (l *LaTeX) Step(s term.Step) {
	fmt.Fprintf(l.w, `\noindent\makebox[7em][l]{%s}\texttt{%s}`, escapeLaTeX(s.Rule), escapeLaTeX(s.Constraint))
	if s.Outcome != "" {
		fmt.Fprintf(l.w, ` $\Longrightarrow$ \texttt{%s}`, escapeLaTeX(s.Outcome))
	}
	fmt.Fprintln(l.w, `\par`)
}

// Derivation writes d under the heading name.
func (l *LaTeX) Derivation(b *budget.Budget, name string, d *term.Derivation) {
	fmt.Fprintf(l.w, "\\subsection*{\\texttt{%s}}\n", escapeLaTeX(name))
	first := l.named
	for queue, i := []*term.Derivation{d}, 0; i < len(queue); i++ {
		page := display{budget: b, document: l}
		page.rule(queue[i], pageWidth, 0)
		label := ""
		if i > 0 {
			label = derivationName(first+i) + " ="
		}
		fmt.Fprintf(l.w, "\\[%s\n%s\\]\n", label, page.out.String())
		queue = append(queue, page.apart...)
	}
}

func derivationName(n int) string { return fmt.Sprintf(`\mathcal{D}_{%d}`, n) }

// A display is the part of a derivation that is typeset in one piece.
type display struct {
	budget   *budget.Budget
	document *LaTeX
	out      strings.Builder
	apart    []*term.Derivation // the premises that it only names
}

// rule writes d, with those of its premises that fit in an equal share of room.
func (p *display) rule(d *term.Derivation, room, depth int) {
	indent := strings.Repeat("  ", depth)
	subject, t := judgement(p.budget, d)
	needs, claim := t.needs(), hasType(subject, t.Type)
	if room -= len(d.Rule); depth > 0 && (len(needs)+len(claim) > room || depth == displayDepth) {
		p.apart = append(p.apart, d)
		p.document.named++
		fmt.Fprintf(&p.out, "%s%s\n", indent, derivationName(p.document.named))
		return
	}
	fmt.Fprintf(&p.out, `%s\infer{%s}{`, indent, escapeLaTeX(d.Rule))
	if len(d.Premises) > 0 {
		p.premises(d.Premises, room/len(d.Premises), depth+1)
		p.out.WriteString(indent)
	}
	fmt.Fprintf(&p.out, "}{%s}\n", sequent(needs, claim))
}

func (p *display) premises(premises []*term.Derivation, room, depth int) {
	rows := len(premises) > namesInRow
	if rows {
		p.out.WriteString(`\begin{gathered}`)
		defer p.out.WriteString(`\end{gathered}`)
	}
	p.out.WriteString("\n")
	for i, premise := range premises {
		if i > 0 && i%namesInRow == 0 {
			p.out.WriteString("\\\\\n")
		} else if i > 0 {
			p.out.WriteString(strings.Repeat("  ", depth) + "\\quad\n")
		}
		p.rule(premise, room, depth)
	}
}

// sequent typesets needs ⊢ claim, as a paragraph if it is wider than the page.
func sequent(needs, claim string) string {
	text := `\texttt{` + escapeLaTeX(strings.TrimLeft(needs+" ⊢ "+claim, " ")) + `}`
	if len(needs)+len(claim) > pageWidth {
		return `\parbox[t]{0.85\linewidth}{\centering` + text + `}`
	}
	return text
}

// signs gives the signs of the papers' rules and constraints in TeX's mathematics.
var signs = map[rune]string{
	'⊢': `\vdash`, '∩': `\cap`, '∧': `\wedge`, '∨': `\vee`, '¬': `\neg`, '→': `\to`, '↦': `\mapsto`,
	'⇒': `\Rightarrow`, '≐': `\doteq`, '≲': `\lesssim`, '≤': `\leq`, '≥': `\geq`, '≠': `\neq`, '≺': `\prec`,
	'⊑': `\sqsubseteq`, '▷': `\triangleright`, '∅': `\emptyset`, '∀': `\forall`, '⊥': `\bot`, '⊤': `\top`,
	'…': `\ldots`, '×': `\times`, 'λ': `\lambda`, 'ν': `\nu`, 'κ': `\kappa`, 'α': `\alpha`, 'β': `\beta`,
	'γ': `\gamma`, 'φ': `\varphi`, 'τ': `\tau`, 'ρ': `\rho`, 'σ': `\sigma`,
}

// escapeLaTeX returns text that LaTeX prints as it is. A character that the
// standard fonts lack is shown by its code point. Long text is broken into
// lines, since TeX reads a line into a buffer of fixed size.
func escapeLaTeX(s string) string {
	var out strings.Builder
	line := 0
	for _, r := range s {
		if out.Len()-line > 1000 && r != ' ' {
			out.WriteString("%\n")
			line = out.Len()
		}
		switch sign := signs[r]; {
		case sign != "":
			out.WriteString("$" + sign + "$")
		case strings.ContainsRune(`\{}$&#^_%~`, r):
			fmt.Fprintf(&out, `{\char%d}`, r)
		case r == '`': // after ? or !, it would make a ligature
			out.WriteString("{}`")
		case r < ' ' || r > '~':
			fmt.Fprintf(&out, "[U+%04X]", r)
		default:
			out.WriteRune(r)
		}
	}
	return out.String()
}
