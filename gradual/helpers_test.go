package gradual_test

import (
	"context"
	"fmt"
	"iter"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/meettypes/meet/gradual"
	"github.com/meettypes/meet/internal/dev/testenv"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/syntax"
	"github.com/meettypes/meet/types"
)

func TestMain(m *testing.M) { testenv.RunSeeded(m, 40) }

var ctx = context.Background()

// A tester is a test or a property.
type tester interface {
	Helper()
	Fatalf(string, ...any)
}

func parse(t tester, source string) term.Term {
	t.Helper()
	parsed, err := syntax.ParseTerm(ctx, source)
	if err != nil {
		t.Fatalf("%s: %v", source, err)
	}
	return parsed
}

func parseProgram(t tester, source string) *term.Program {
	t.Helper()
	p, err := syntax.ParseProgram(ctx, "", []byte(source))
	if err != nil {
		t.Fatalf("%s: %v", source, err)
	}
	return p
}

func parseType(t tester, source string) types.Type {
	t.Helper()
	parsed, err := syntax.ParseType(ctx, source)
	if err != nil {
		t.Fatalf("%s: %v", source, err)
	}
	return parsed
}

func collect(results iter.Seq2[*gradual.Result, error]) (all []*gradual.Result, _ error) {
	for r, err := range results {
		if err != nil {
			return all, err
		}
		all = append(all, r)
	}
	return all, nil
}

func typingsOf(results []*gradual.Result) (typings []types.Typing) {
	for _, r := range results {
		typings = append(typings, r.Typing)
	}
	return typings
}

func kindOf(err error) term.ErrorKind {
	if err == nil {
		return ""
	}
	return term.Errors(err)[0].Kind
}

// A writer draws closed sources in which choices are dense and most terms have
// a type. Uses of annotated names, and applications, are what it favours.
type writer struct {
	*rapid.T
	annotations []string
	names       []string
	reach       reach
}

// A reach says which forms a writer draws.
type reach int

const (
	paperForms   reach = 11 // and +
	plainForms   reach = 26
	hostForms    reach = 40 // records, variants, exceptions, signatures and the host's overloads
	mutableForms reach = 52
)

var (
	gradualAnnotations = []string{
		`int /\ dyn`, `dyn`, `int /\ dyn`, `dyn /\ bool`, `int`, `(int -> int) /\ dyn`, `dyn -> dyn`, `int /\ bool`,
		`(dyn -> int) /\ (int -> dyn)`, `dyn list /\ dyn`, `int * dyn`, `'a /\ dyn`, `'a -> dyn`,
	}
	widerAnnotations = []string{
		`dyn`, `dyn`, `int`, `int /\ bool`, `int /\ string`, `int /\ dyn`, `(int -> int) /\ (bool -> bool)`, `_ list`, `_ -> int`,
		`{a : dyn; ..'r}`, `{a : int; b : dyn}`, `{b : int; ..'s} /\ dyn`, `dyn option`,
	}
	mutableAnnotations = append([]string{`int ref`, `dyn ref`, `int ref /\ bool ref`, `dyn`}, widerAnnotations...)
	staticAnnotations  = []string{`int`, `int /\ bool`, `(int -> int) /\ (bool -> bool)`, `'a`, `'a -> 'a`, `int list /\ int`}
)

func sources(annotations []string, reach reach) *rapid.Generator[string] {
	return rapid.Custom(func(t *rapid.T) string {
		w := &writer{T: t, annotations: annotations, reach: reach}
		return w.term(3 + w.below(14))
	})
}

// below is close to uniform, which rapid's integers are not.
func (w *writer) below(n int) int {
	bits := 0
	for range 8 {
		if bits *= 2; rapid.Bool().Draw(w.T, "") {
			bits++
		}
	}
	return bits * n / 256
}

func (w *writer) annotation() string { return w.annotations[w.below(len(w.annotations))] }

// under draws a term in the scope of n new names, which it returns first.
func (w *writer) under(n, size int) (parts []any) {
	for range n {
		name := fmt.Sprintf("v%d", len(w.names))
		w.names, parts = append(w.names, name), append(parts, name)
	}
	parts = append(parts, w.term(size))
	w.names = w.names[:len(w.names)-n]
	return parts
}

func (w *writer) term(size int) string {
	if size <= 1 {
		if i := w.below(8); len(w.names) > 0 && i < 7 {
			return w.names[w.below(len(w.names))]
		}
		return []string{"1", "2", "true", `(\i . i)`, `(\d : dyn . d)`}[w.below(5)]
	}
	left := 1 + w.below(size-1)
	right := size - left
	form := func(format string, args ...any) string { return "(" + fmt.Sprintf(format, args...) + ")" }
	switch w.below(int(w.reach)) {
	case 0, 1, 2:
		return form(`\%[1]s : %[3]s . %[2]s`, append(w.under(1, size-1), w.annotation())...)
	case 3, 4:
		return form(`\%s . %s`, w.under(1, size-1)...)
	case 5, 6:
		return form(`%s %s`, w.term(left), w.term(right))
	case 7:
		return form(`(\%s . %s) %s`, append(w.under(1, left), w.term(right))...)
	case 8, 9:
		return form(`(\%[1]s : %[3]s . %[2]s) %[4]s`, append(w.under(1, left), w.annotation(), w.term(right))...)
	case 10:
		return form(`%s + %s`, w.term(left), w.term(right))
	case 11, 12, 13:
		return form(`let %[1]s = %[3]s in %[2]s`, append(w.under(1, left), w.term(right))...)
	case 14:
		value := w.under(2, left)
		return form(`let rec %[1]s %[2]s = %[3]s in %[5]s`, append(value, w.under(1, right)...)...)
	case 15:
		return form(`%s, %s`, w.term(left), w.term(right))
	case 16:
		return form(`if %s then %s else %s`, []string{"true", "false", w.term(1)}[w.below(3)], w.term(left), w.term(right))
	case 17:
		return form(`%s; %s`, w.term(left), w.term(right))
	case 18:
		return form(`%s : %s`, w.term(size-1), w.annotation())
	case 19:
		return form(`match %[3]s with %[1]s -> %[2]s`, append(w.under(1, left), w.term(right))...)
	case 20:
		return form(`let (%[1]s, %[2]s) = %[4]s in %[3]s`, append(w.under(2, left), w.term(right))...)
	case 21:
		return form(`match %[4]s with [] -> %[5]s | %[1]s :: %[2]s -> %[3]s`, append(w.under(2, left), w.term(right), w.term(1))...)
	case 22:
		return form(`[%s; %s]`, w.term(left), w.term(right))
	case 23:
		return form(`%s = %s`, w.term(left), w.term(right))
	case 24:
		return form(`%s : %s -> %s`, w.term(size-1), "("+w.annotation()+")", strings.Split(w.annotation(), ` /\ `)[0])
	case 25:
		return form(`fun (%[1]s, (%[2]s : %[4]s)) -> %[3]s`, append(w.under(2, size-1), w.annotation())...)
	case 26, 27:
		return form(`{a = %s; b = %s}`, w.term(left), w.term(right))
	case 28, 29:
		return form(`(%s).%c`, w.term(size-1), "abc"[w.below(3)])
	case 30:
		return form(`{(%s) with a = %s}`, w.term(left), w.term(right))
	case 31:
		return form(`match %[3]s with {b = %[1]s} -> %[2]s`, append(w.under(1, left), w.term(right))...)
	case 32:
		return form(`Some %s`, w.term(size-1))
	case 33:
		return form(`match %[3]s with None -> %[4]s | Some %[1]s -> %[2]s`, append(w.under(1, left), w.term(right), w.term(1))...)
	case 34:
		return form(`try %s with Exit -> %s`, w.term(left), w.term(right))
	case 35, 36:
		return form(`add %s %s`, w.term(left), w.term(right))
	case 37:
		return []string{`"s"`, "add", "[]", "None", "(raise Exit)"}[w.below(5)]
	case 38:
		value := w.under(2, left)
		return form(`let rec %[1]s : 'b. 'b -> %[6]s = fun %[2]s -> %[3]s in %[5]s`, append(append(value, w.under(1, right)...), []string{"'b", "int"}[w.below(2)])...)
	case 39:
		return form(`%s : dyn`, w.term(size-1))
	case 40, 41, 42:
		return form(`let %[1]s = ref %[3]s in %[2]s`, append(w.under(1, size-1), w.term(1))...)
	case 43:
		return form(`ref %s`, w.term(size-1))
	case 44, 45:
		return form(`!%s`, w.term(1))
	case 46, 47, 48:
		return form(`%s := %s; %s`, w.term(1), w.term(left), w.term(right))
	case 49:
		return form(`let %[1]s = ref [] in %[2]s`, w.under(1, size-1)...)
	case 50:
		return form(`[|%s|].(0)`, w.term(size-1))
	}
	return form(`for %[1]s = 1 to %[3]s do %[2]s done`, append(w.under(1, size-1), w.term(1))...)
}
