// OCaml's own parser judges our precedences. Random text with few parentheses
// is parsed here and written out with all of them. OCaml must read both texts as
// one tree, and must refuse the text if we do.

package syntax_test

import (
	"fmt"
	"math/rand/v2"
	"os/exec"
	"strings"
	"testing"

	"github.com/meettypes/meet/internal/dev/testenv"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/syntax"
)

// Text is made by replacing each E with an expression, and each P with a pattern.
var forms = map[rune][]string{
	'E': {
		"E + E", "E - E", "E * E", "E / E", "E mod E", "E = E", "E < E", "E <> E", "E == E", "E && E", "E || E",
		"E :: E", "E , E", "E ; E", "- x + E", "E - - f x", "f x E", "f ( E ) y", "( E )", "begin E end", "[ E ; E ]",
		"a.( E )", "f a.( E )", "a.( E ).( E ) <- E", "a.( E ) <- E", "assert ( E )", "if E then E", "if E then E else E",
		"fun ( P ) -> E", "function P -> E | P -> E", "match E with P -> E", "match E with | P when E -> E | P -> E",
		"let P = E in E", "let rec g x y = E and h = E in E", "- ( E )", "- if E then E", "~- x * E",
		"E := E", "E @ E", "E ^ E", "E ** E", "E lsl E", "E land E", "E +. E", "E *. E", "E % E", "E |> E", "E @@ E", "E $ E",
		"E -- E", "E & E", "E or E", "E => E", "E != E", "-. x ** E", "+. x * E", "! r .l + E", "f ! r E", "!! ( E ) .( E )",
		"r.l <- E", "( E ).M.l", "s.[ E ]", "[| E ; E |]", "{ l = E ; m = E }", "{ r.l with l = E ; }", "C ( E )", "C x :: E",
		"f M.C E", "try E with P -> E | P -> E", "while E do E done", "for i = E to E do E done", "let open M in E", "f M.( E ) y",
		"match E with exception C -> E | P -> E",
	},
	'P': {"P , P", "P :: P", "P | P", "P as z", "( P )", "[ P ; P ]", "_", "-1", "C P", "[| P ; P |]", "{ l = P ; m = P }", "'a' .. 'z'"},
}

func randomText(random *rand.Rand, from string, depth int) string {
	var out strings.Builder
	for _, r := range from {
		switch choices := forms[r]; {
		case choices == nil:
			out.WriteRune(r)
		case depth == 0 || random.IntN(5) == 0:
			out.WriteByte("bcd12"[random.IntN(5)])
		default:
			out.WriteString(randomText(random, choices[random.IntN(len(choices))], depth-1))
		}
	}
	return out.String()
}

// explicit writes a tree with parentheses around every part.
func explicit(node term.Node) string {
	form := func(format string, parts ...term.Node) string {
		texts := make([]any, len(parts))
		for i, part := range parts {
			texts[i] = explicit(part)
		}
		return fmt.Sprintf(format, texts...)
	}
	switch n := node.(type) {
	case *term.App:
		return form("(%s %s)", n.Func, n.Arg)
	case *term.Lambda:
		return form("(fun %s -> %s)", n.Param, n.Body)
	case *term.Function:
		return "(function " + joined(n.Cases, " | ") + ")"
	case *term.Match:
		return form("(match %s with ", n.Subject) + joined(n.Cases, " | ") + ")"
	case *term.Case:
		if n.Guard != nil {
			return form("%s when %s -> %s", n.Pattern, n.Guard, n.Body)
		}
		return form("%s -> %s", n.Pattern, n.Body)
	case *term.Let:
		return map[bool]string{false: "(let ", true: "(let rec "}[n.Rec] + joined(n.Bindings, " and ") + form(" in %s)", n.Body)
	case *term.Binding:
		return form("%s = %s", n.Pattern, n.Value)
	case *term.If:
		if n.Else == nil {
			return form("(if %s then %s)", n.Cond, n.Then)
		}
		return form("(if %s then %s else %s)", n.Cond, n.Then, n.Else)
	case *term.And:
		return form("(%s && %s)", n.Left, n.Right)
	case *term.Or:
		return form("(%s || %s)", n.Left, n.Right)
	case *term.Seq:
		return form("(%s; %s)", n.First, n.Second)
	case *term.Assert:
		return form("(assert %s)", n.Cond)
	case *term.Tuple:
		return "(" + joined(n.Elems, ", ") + ")"
	case *term.List:
		return "[" + joined(n.Elems, "; ") + "]"
	case *term.Construct:
		return construction(n.Name, n.Args)
	case *term.Array:
		return "[|" + joined(n.Elems, "; ") + "|]"
	case *term.Try:
		return form("(try %s with ", n.Body) + joined(n.Cases, " | ") + ")"
	case *term.While:
		return form("(while %s do %s done)", n.Cond, n.Body)
	case *term.For:
		return form("(for i = %s to %s do %s done)", n.From, n.To, n.Body)
	case *term.LetOpen:
		return form("(let open M in %s)", n.Body)
	case *term.Record:
		if n.Base != nil {
			return form("{%s with ", n.Base) + joined(n.Fields, "; ") + "}"
		}
		return "{" + joined(n.Fields, "; ") + "}"
	case *term.FieldValue:
		return form(n.Label+" = %s", n.Value)
	case *term.Field:
		return form("(%s."+n.Label+")", n.Record)
	case *term.SetField:
		return form("(%s."+n.Label+" <- %s)", n.Record, n.Value)
	case *term.ArrayPattern:
		return "[|" + joined(n.Elems, "; ") + "|]"
	case *term.RecordPattern:
		return "{" + joined(n.Fields, "; ") + "}"
	case *term.FieldPattern:
		return form(n.Label+" = %s", n.Pattern)
	case *term.TuplePattern:
		return "(" + joined(n.Elems, ", ") + ")"
	case *term.ListPattern:
		return "[" + joined(n.Elems, "; ") + "]"
	case *term.ConstructPattern:
		return construction(n.Name, n.Args)
	case *term.OrPattern:
		return form("(%s | %s)", n.Left, n.Right)
	case *term.AliasPattern:
		return form("(%s as "+n.Name+")", n.Pattern)
	}
	return "(" + term.Format(node) + ")"
}

func construction[N term.Node](name string, args []N) string {
	if name == term.Cons {
		return "(" + joined(args, " :: ") + ")"
	}
	return "(" + name + " " + joined(args, "") + ")"
}

func joined[N term.Node](nodes []N, separator string) string {
	texts := make([]string, len(nodes))
	for i, n := range nodes {
		texts[i] = explicit(n)
	}
	return strings.Join(texts, separator)
}

func TestPrecedencesAreOCamls(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var texts, lines []string
	for range 2000 {
		text := randomText(random, "E", 3)
		ours := ")"
		if tree, err := syntax.ParseTerm(t.Context(), text); err == nil {
			ours = explicit(tree)
		}
		texts, lines = append(texts, text), append(lines, text, ours)
	}
	cmd := exec.Command(testenv.Tool(t, "ocaml"), "-I", "+compiler-libs", "ocamlcommon.cma", "testdata/reparse.ml")
	cmd.Stdin = strings.NewReader(strings.Join(lines, "\n") + "\n")
	out, err := cmd.CombinedOutput()
	trees := strings.Split(strings.TrimSpace(string(out)), "\n")
	if err != nil || len(trees) != len(lines) {
		t.Fatalf("ocaml: %v\n%.500s", err, out)
	}
	compared := 0
	for i, text := range texts {
		if theirs, ours := trees[2*i], trees[2*i+1]; theirs != ours {
			t.Errorf("%s\nOCaml reads %s\n    we read %s", text, theirs, ours)
		} else if theirs != "refused" {
			compared++
		}
	}
	if compared < len(texts)/2 {
		t.Errorf("only %d of %d texts are expressions", compared, len(texts))
	}
}
