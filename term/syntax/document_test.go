package syntax_test

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/meettypes/meet/internal/dev/testenv"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/syntax"
)

func ExampleDocument() {
	ctx := context.Background()
	before, _ := syntax.Config{}.ParseDocument(ctx, "f.ml", "let a = 1\nlet b = 2\n")
	after, _ := before.Reparse(ctx, "let a = 1\nlet new_one =\nlet b = 2\n")
	b := after.Program().Decls[1]
	at, _ := after.Locate(b.Location())
	fmt.Println(b == before.Program().Decls[1], at.Position())
	fmt.Println(after.Errors())
	// Output:
	// true f.ml:3:1
	// f.ml:3:1: expected the rest of the definition above this `let`, or an `in` to go with it
}

func document(t failer, text string) *syntax.Document {
	d, err := syntax.Config{Env: host}.ParseDocument(context.Background(), "f.ml", text)
	if err != nil {
		t.Fatalf("%q: %v", text, err)
	}
	return d
}

// contents lists the errors and the nodes of a document, each with its place.
func contents(t failer, d *syntax.Document) (all []string) {
	for _, e := range d.Errors() {
		all = append(all, fmt.Sprint(e.Span, e.Message, e.Related))
	}
	for _, decl := range d.Program().Decls {
		term.Inspect(decl, func(n term.Node) bool {
			at, ok := d.Locate(n.Location())
			if found, pos := d.DeclAt(at.Start); !ok || found != decl || pos != n.Location().Start {
				t.Fatalf("%s at %v is not found there", term.Format(n), at)
			}
			all = append(all, fmt.Sprintf("%v %T %s", at, n, term.Format(n)))
			return true
		})
	}
	return all
}

var pieces = []string{
	"let a = 1\n", "let f (x : _) =\n  Two (x, 1--1)\n", "type t = Two of int\n", "let (--) a b = a\n", "f 1;;\n", "val g : int\n",
	"module M = struct\nlet b = 2\nend\n", "let c = 1 let d = 2\n", "(* " + strings.Repeat("-", 100) + " *)\n", "Qualifiers { }\n",
	"let ", "let e =\n", "and ", " in ", "\n", "\r\n", " ", ";", ";;", "(", ")", "(*", "*)", `"`, "{|", "|}", "[@a ", "]", "+ é", "end", "'",
}

func TestReparsingIsParsing(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g := trees{t}
		text := strings.Join(rapid.SliceOfN(rapid.SampledFrom(pieces[:10]), 0, 14).Draw(t, "text"), "")
		d := document(t, text)
		for range 6 {
			start := g.form(1, 0, len(text)+1)
			if pick(g, true, false) {
				start = strings.LastIndexByte(text[:start], '\n') + 1
			}
			end := min(start+pick(g, 0, 0, 1, 4, 10, 60), len(text))
			text = text[:start] + pick(g, pieces[g.form(1, 0, len(pieces))], "") + text[end:]
			next, err := d.Reparse(t.Context(), text)
			if err != nil {
				t.Fatal(err)
			}
			checkDocument(t, next, text)
			checkKept(t, d, next)
			d = next
		}
	})
}

// checkDocument compares d with what parsing its text afresh gives.
func checkDocument(t failer, d *syntax.Document, text string) {
	if diff := cmp.Diff(contents(t, document(t, text)), contents(t, d)); diff != "" {
		t.Fatalf("%q (-parsed +reparsed):\n%s", text, diff)
	}
	p, err := syntax.Config{Env: host}.ParseProgram(context.Background(), "f.ml", []byte(text))
	got, want := d.Errors()[:min(len(d.Errors()), 20)].Error(), term.Errors(err).Error()
	if got != want || err == nil && p.String() != d.Program().String() {
		t.Fatalf("%q is not read as by ParseProgram:\n%s\n%s", text, got, want)
	}
}

// checkKept requires the declarations that remain to be in order, and the others to have no place.
func checkKept(t failer, before, after *syntax.Document) {
	last := -1
	for _, decl := range before.Program().Decls {
		i := slices.Index(after.Program().Decls, decl)
		_, placed := after.Locate(decl.Location())
		_, doubtful := decl.(*term.Expression) // one after a fault has its place, but is left out
		if i >= 0 && i < last || i < 0 && placed && !doubtful {
			t.Fatalf("%s has the index %d after %d, and a place: %v", term.Format(decl), i, last, placed)
		}
		last = max(last, i)
	}
}

func definitions(n int) string {
	var src strings.Builder
	for i := range n {
		fmt.Fprintf(&src, "let f%d x =\n  (x, %d)\n", i, i)
	}
	return src.String()
}

func TestAnEditParsesLittleAndKeepsTheRest(t *testing.T) {
	text := definitions(2000)
	for _, edit := range []struct {
		old, new      string
		fresh, faults int
	}{
		{"(x, 1000)", "(x,\n\n 1)", 1, 0},
		{"(x, 1000)", "", 0, 1},
		{"(x, 1000)", "(x, ", 0, 1},
		{"let f1000", "let g = 1\nlet f1000", 1, 0},
		{"let f1000", "and f1000", 1, 0},
		{"let f0 ", "\nlet g ", 1, 0},
	} {
		d := document(t, text)
		// The context is looked at every 64 tokens, and the text has 18,000.
		next, err := d.Reparse(testenv.EndsAfter(t.Context(), 8), strings.Replace(text, edit.old, edit.new, 1))
		if err != nil {
			t.Fatalf("%q: %v", edit.new, err)
		}
		fresh := 0
		for _, decl := range next.Program().Decls {
			if _, kept := d.Locate(decl.Location()); !kept {
				fresh++
			}
		}
		if n := len(next.Program().Decls); fresh != edit.fresh || len(next.Errors()) != edit.faults || n < 1999 {
			t.Errorf("%q: %d of %d declarations are new, and the errors are %v", edit.new, fresh, n, next.Errors())
		}
	}
}

func TestALimitInADocumentHasItsPlace(t *testing.T) {
	d, _ := syntax.Config{Limits: term.Limits{Depth: 10}}.ParseDocument(t.Context(), "f.ml", definitions(50))
	_, err := d.Reparse(t.Context(), definitions(50)+"let x = "+strings.Repeat("(", 20))
	if want := "f.ml:101:19: the Depth limit of 10 is exceeded"; err == nil || err.Error() != want {
		t.Errorf("got %v, want %s", err, want)
	}
}

func FuzzReparse(f *testing.F) {
	f.Add(strings.Join(pieces[:10], ""), uint8(12), uint8(3), "(*")
	f.Fuzz(func(t *testing.T, text string, start, length uint8, inserted string) {
		from := min(int(start), len(text))
		edited := text[:from] + inserted + text[min(from+int(length), len(text)):]
		if decoded, _ := fuzzed.Decode(t.Context(), "", []byte(edited)); decoded != edited || len(text)+len(inserted) > 600 {
			t.Skip()
		}
		next, err := document(t, text).Reparse(t.Context(), edited)
		if err != nil {
			t.Fatal(err)
		}
		checkDocument(t, next, edited)
	})
}

func BenchmarkDocument(b *testing.B) {
	text := definitions(10_000)
	b.Run("open", func(b *testing.B) {
		for b.Loop() {
			document(b, text)
		}
	})
	b.Run("edit", func(b *testing.B) {
		d, edited := document(b, text), strings.Replace(text, "(x, 5000)", "(x,\n1)", 1)
		for b.Loop() {
			if _, err := d.Reparse(b.Context(), edited); err != nil {
				b.Fatal(err)
			}
		}
	})
}
