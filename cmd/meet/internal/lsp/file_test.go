package lsp

import (
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/meettypes/meet/internal/dev/testenv"
	"github.com/meettypes/meet/term"
)

func TestMain(m *testing.M) { testenv.RunSeeded(m, 100) }

const program = `let twice f x = f (f x)
let size (a : int array) =
  let n = Array.length a in
  let m : int = n + a.(0) in m * 2
let broken y = (y + 1, not 2, "é😀", size)
type shape = Dot | Box of {side : int}
let side = function (Box b as whole) -> b.side
`

func TestHover(t *testing.T) {
	c, found := start(t, onRank2(), program)
	check(t, "diagnostics", found, "5 «2» mismatch/1; 7 «function (Box b as whole) -> b.side» missing-case/2")
	for marked, want := range map[string]string{
		"tw‸ice":     "1 «twice» twice : ('a -> 'b) /\\ ('c -> 'a) -> 'c -> 'b",
		"size‸ (":    "2 «size» size : int array -> int",
		"(‸a :":      "2 «a» a : int array",
		"n ‸+ a":     "4 «+» (+) : int -> int -> int",
		"n‸ + a":     "4 «n» n : int",
		"a.‸(0)":     "4 «a.(0)» int",
		"broken ‸y":  "5 «y» y : int",
		"😀\", s‸ize": "5 «size» size : int array -> int",
		"‸whole":     "7 «Box b as whole» whole : shape",
		"‸type":      "",
	} {
		check(t, marked, c.hover(marked), want)
	}
}

func TestDefinitionsAndHintsFollowTheText(t *testing.T) {
	c, _ := start(t, onRank2(), program)
	c.replace("let twice", "\n\nlet twice")
	check(t, "diagnostics", c.diagnostics(), "7 «2» mismatch/1; 9 «function (Box b as whole) -> b.side» missing-case/2")
	for marked, want := range map[string]string{
		"\", ‸size":     "4 «size»",
		"= ‸n +":        "5 «n»",
		"(f x‸)":        "3 «x»",
		"‸Array.length": "",
		"(‸Box":         "8 «Box of {side : int}»",
	} {
		check(t, marked, c.definition(marked), want)
	}
	check(t, "hints", c.hints(4, 6), "size: int array -> int; n: int")
	check(t, "hints of one line", c.hints(5, 5), "n: int")
}

func TestUnfinishedText(t *testing.T) {
	c, found := start(t, onRank2(), "type t = A |\nlet f = (\nlet g = f A, h\nlet n = 1\nlet m = n\nlet k = not m\n")
	check(t, "never finished", found, "2 «let» syntax/1; 3 «let» syntax/1; 3 «h» unbound-name/1; 6 «m» mismatch/1")
	c.replace("type t = A |\nlet f = (\nlet g = f A, h\n", "")
	check(t, "removed", c.diagnostics(), "3 «m» mismatch/1")
	c.replace("= 1", "=")
	check(t, "being typed", c.diagnostics(), "2 «let» syntax/1; 3 «m» mismatch/1")
	check(t, "its last type", c.hover("m ="), "2 «m» m : int")
	c.replace("n =", "n = true")
	check(t, "finished", c.diagnostics(), "")
}

func TestLimits(t *testing.T) {
	config := onRank2()
	config.Syntax.Limits.Depth = 5
	c, found := start(t, config, "let x = ((((((1))))))")
	check(t, "too deep", found, "1 «(» limit/2")
	c.replace("((((((1))))))", "1"+strings.Repeat("\nlet x = y", 500))
	all := c.published()
	check(t, "too many", fmt.Sprint(len(all), " ", all[len(all)-1].Message), "201 this and 299 more are not shown")
}

// Once a text can be read again, nothing of the edits that led to it remains.
func TestEditsLeaveNoTrace(t *testing.T) {
	lines := rapid.SampledFrom([]string{
		"let a = 1\n", "let a = true\n", "let b = a + 1\n", "let c = (a, b)\n", "let b x =\n  not a\n", "type t = A\n", "let a = A\n",
		"\n", "b;;\n", "let a = (\n", "let b =\n", "(*\n", "*)\n",
	})
	rapid.Check(t, func(rt *rapid.T) {
		f := newFile(onRank2(), uri, 0, newText("", inUTF16))
		for range 12 {
			line := position{Line: rapid.IntRange(0, len(f.text.lines)).Draw(rt, "line")}
			end := position{Line: line.Line + rapid.IntRange(0, 2).Draw(rt, "removed")}
			f.edit(0, []change{{&extent{line, end}, strings.Join(rapid.SliceOfN(lines, 0, 3).Draw(rt, "added"), "")}})
			got, err := f.diagnose(rt.Context())
			want, _ := newFile(onRank2(), uri, 0, f.text).diagnose(rt.Context())
			if err != nil || len(f.parsed.Errors()) == 0 && fmt.Sprint(got) != fmt.Sprint(want) {
				rt.Fatalf("%s\n got %v (%v)\nwant %v", f.text.source, got, err, want)
			}
		}
	})
}

func chain(n int) string {
	var src strings.Builder
	src.WriteString("let f0 x = x + 0\n")
	for i := 1; i < n; i++ {
		fmt.Fprintf(&src, "let f%d x = if x > %d then f%d (x - 1) else x\n", i, i, i-1)
	}
	return src.String()
}

func TestAnEditInfersOneDefinition(t *testing.T) {
	f := newFile(onRank2(), uri, 0, newText(chain(100), inUTF16))
	if _, err := f.diagnose(t.Context()); err != nil {
		t.Fatal(err)
	}
	for _, edit := range []struct {
		body string
		want int
	}{{"x >\n\n 7 then", 1}, {"x > then", 0}, {"x > > then", 0}, {"x > 8 then", 1}} {
		f.edit(0, []change{{Text: strings.Replace(chain(100), "x > 50 then", edit.body, 1)}})
		inferred := 0
		err := errors.Join(f.catchUp(t.Context()), f.workspace.findings(t.Context(), func(term.Decl, term.ErrorList) { inferred++ }))
		if err != nil || inferred != edit.want {
			t.Errorf("%q: %d definitions are inferred (%v), want %d", edit.body, inferred, err, edit.want)
		}
	}
}

// BenchmarkEdit reports how many times as long opening 10,000 definitions takes as
// an edit to one, each from the message to the diagnostics.
func BenchmarkEdit(b *testing.B) {
	source := chain(10_000)
	var opening, editing time.Duration
	for b.Loop() {
		c := connect(b, onRank2())
		c.call("initialize", nil)
		began := time.Now()
		c.open(source)
		c.published()
		opening += time.Since(began)
		for i := range 10 {
			at := c.at(c.find(fmt.Sprintf("> ‸%d ", 9500-1000*i)))
			began = time.Now()
			c.apply(change{&extent{at, at}, "\n1"})
			c.published()
			editing += time.Since(began) / 10
		}
	}
	b.ReportMetric(float64(opening)/float64(editing), "open/edit")
}
