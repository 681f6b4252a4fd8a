package main

import (
	"fmt"
	"math/rand/v2"
	"os"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/meettypes/meet/liquid"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/eval"
)

const sampleFile = "sample_test.go"

// compiled holds the functions of sampleFile, in order.
var compiled = []any{
	sum, sumTooFar, mean, meanOrZero, search, found, reverse, insertionSort, guarded, guardedLate, shadowed, notShadowed,
	skipZeros, breakLeavesOnlyTheSwitch, labels, rangeKeepsItsOperand, rangeOverOldSlice, aliased, notAliased,
	storesFromLeftToRight, squares, sized, bucket, goodBucket, ordered, width, density, needle, even, odd, trace, ragged,
	preludeNames,
}

func eachSample(t *testing.T, test func(t *testing.T, f *function, real reflect.Value)) {
	p, err := load([]string{sampleFile})
	if err != nil || len(p.functions) != len(compiled) {
		t.Fatalf("the samples do not match their list: %v", err)
	}
	for i, f := range p.functions {
		t.Run(f.decl.Name.Name, func(t *testing.T) { test(t, f, reflect.ValueOf(compiled[i])) })
	}
}

func toGo(v eval.Value, t reflect.Type) reflect.Value {
	switch t.Kind() {
	case reflect.Bool:
		return reflect.ValueOf(v.Bool())
	case reflect.Int:
		return reflect.ValueOf(int(v.BigInt().Int64()))
	}
	slice := reflect.Zero(t)
	for e := range v.Elems() {
		slice = reflect.Append(slice, toGo(e, t.Elem()))
	}
	return slice
}

// callGo returns the results of a compiled function and its arguments afterwards,
// or else the line on which it panics.
func callGo(real reflect.Value, input []eval.Value) (after string, line int) {
	var args []reflect.Value
	for t := range real.Type().Ins() {
		args = append(args, toGo(input[len(args)], t))
	}
	defer func() {
		if recover() == nil {
			return
		}
		for depth, file, ok := 0, "", true; ok && !strings.HasSuffix(file, sampleFile); depth++ {
			_, file, line, ok = runtime.Caller(depth)
		}
	}()
	return show(append(real.Call(args), args...)), 0
}

// callLowered is callGo for the lowered function.
func callLowered(t *testing.T, program *term.Program, real reflect.Type, input []eval.Value) (after string, line int) {
	result, err := eval.Config{}.Run(t.Context(), program, input...)
	if err != nil {
		return "", int(term.Errors(err)[0].Span.Start.Line)
	}
	values := []eval.Value{result}
	if real.NumOut() != 1 {
		values = slices.Collect(result.Elems())
	}
	var converted []reflect.Value
	for i, t := range slices.AppendSeq(slices.Collect(real.Outs()), real.Ins()) {
		converted = append(converted, toGo(append(values, input...)[i], t))
	}
	return show(converted), 0
}

func show(values []reflect.Value) (text string) {
	for _, v := range values {
		text += fmt.Sprint(v.Interface(), " ")
	}
	return text
}

func draw(random *rand.Rand, t reflect.Type) eval.Value {
	if t.Kind() == reflect.Int {
		return eval.Int(random.Int64N(9) - 3)
	}
	elems := make([]eval.Value, random.IntN(5))
	for i := range elems {
		elems[i] = draw(random, t.Elem())
	}
	return eval.Array(elems...)
}

func TestLoweringKeepsTheMeaning(t *testing.T) {
	eachSample(t, func(t *testing.T, f *function, real reflect.Value) {
		program, err := f.program(f)
		if err != nil {
			t.Fatal(err)
		}
		random := rand.New(rand.NewPCG(1, 1))
		for range 100 {
			var input []eval.Value
			for param := range real.Type().Ins() {
				input = append(input, draw(random, param))
			}
			text := callText(f, input)
			want, wantLine := callGo(real, input)
			if got, line := callLowered(t, program, real.Type(), input); got != want || line != wantLine {
				t.Fatalf("%s gives %q and line %d, but Go gives %q and line %d", text, got, line, want, wantLine)
			}
		}
	})
}

func TestVerdicts(t *testing.T) {
	src, err := os.ReadFile(sampleFile)
	if err != nil {
		t.Fatal(err)
	}
	lines := strings.Split(string(src), "\n")
	eachSample(t, func(t *testing.T, f *function, real reflect.Value) {
		report, err := f.verify(t.Context(), f)
		if err != nil {
			t.Fatal(err)
		}
		span := f.span(f.decl)
		marked := slices.IndexFunc(lines[span.Start.Line-1:span.End.Line], func(line string) bool { return strings.HasSuffix(line, "// panics") })
		if marked < 0 {
			if report.Verdict != liquid.Safe {
				t.Errorf("got %v: %v, want safe", report.Verdict, report.Diagnostics)
			}
			return
		}
		if report.Verdict != liquid.Unsafe {
			t.Fatalf("got %v: %v, want unsafe", report.Verdict, report.Diagnostics)
		}
		want := int(span.Start.Line) + marked
		if _, line := callGo(real, report.Input); line != want || int(report.Diagnostics[0].Span.Start.Line) != want {
			t.Errorf("%s panics on line %d, and is reported as %v, want line %d", callText(f, report.Input), line, report.Diagnostics, want)
		}
	})
}

// gocheck runs the command on a file called p.go.
func gocheck(t *testing.T, src string) (string, int) {
	t.Chdir(t.TempDir())
	if err := os.WriteFile("p.go", []byte(src), 0o600); err != nil {
		t.Fatal(err)
	}
	var out strings.Builder
	status := run(t.Context(), []string{"p.go"}, &out, &out)
	return out.String(), status
}

func TestOutput(t *testing.T) {
	got, status := gocheck(t, `package p

func ratio(a, b int) int { return a / b }

func scale(a []int) int {
	n := 0
	for range a {
		n += ratio(12, len(a)-2)
	}
	return n
}

func half(a int) int { return ratio(a, 2) }

func tail(a []int) []int { return a[1:] }

func second(a []int) int { return tail(a)[0] }
`)
	const want = `p.go:3:35: ratio(0, 0) panics: a division by zero
p.go:3:35: scale([]int{0, 0}) panics: a division by zero
	p.go:8:8: in this call of ratio
p.go:13:6: half cannot panic
p.go:15:35: tail is not checked: a slice expression is not supported
p.go:15:35: second is not checked: a slice expression is not supported
Integers are treated as unbounded: overflow is not checked.
`
	if diff := cmp.Diff(want, got); diff != "" || status != canPanic {
		t.Errorf("status %d\n%s", status, diff)
	}
}

func TestRefusals(t *testing.T) {
	for src, what := range map[string]string{
		"func f(a []int) { a = append(a, 1); _ = a }":                  "the built-in function append",
		"func f(a []int) bool { return a == nil }":                     "a comparison with nil",
		"func f(a []int) { switch a { case nil: } }":                   "a comparison with nil",
		"func f() { _ = make([]int, 1, 2) }":                           "make with a capacity",
		"func f() { _ = make(map[int]int) }":                           "the type map[int]int",
		"func f() { _ = []int{5: 1} }":                                 "a keyed element",
		"func f(n uint) {}":                                            "the type uint",
		"func f(s string) int { return len(s) }":                       "the type string",
		"func f(i int) bool { return \"ab\"[i] == 0 }":                 "the type string",
		"func f() { for range \"ab\" {} }":                             "the type string",
		"func f() { var a [2]int; _ = a }":                             "the type [2]int",
		"func f(n int) { var x any = n; _ = x }":                       "the type any",
		"func f(n int) any { return n }":                               "the type any",
		"type t int; func f(n t) {}":                                   "the type p.t",
		"func f(n int) int { return n << n }":                          "the operator <<",
		"func f(n int) int { n &= 1; return n }":                       "the operator &",
		"func f(n int) int { return *&n }":                             "a pointer",
		"func f(n int) int { return int(int8(n)) }":                    "a conversion",
		"var g int; func f() { g++ }":                                  "the package variable g",
		"func f() { func() {}() }":                                     "the call of (func() literal)",
		"func f() { _ = f }":                                           "a function as a value",
		"func f() { defer f() }":                                       "defer",
		"func f() { go f() }":                                          "a go statement",
		"func f() { l: for { goto l } }":                               "goto",
		"func f(n int) { switch n { case 0: fallthrough; default: } }": "fallthrough",
		"func f(n ...int) {}":                                          "a variadic function",
		"func f[T any]() {}":                                           "a generic function",
		"type t int; func (t) f() {}":                                  "a method",
		"func f() { _ = 1.5 }":                                         "the type float64",
		"func f() { _ = 2i }":                                          "the type complex128",
	} {
		got, status := gocheck(t, "package p; "+src)
		if want := "f is not checked: " + what + " is not supported\n"; !strings.Contains(got, want) || status != undecided {
			t.Errorf("%s: status %d\n got %s\nwant %s", src, status, got, want)
		}
	}
}

func TestBadInput(t *testing.T) {
	for src, want := range map[string]string{"package p; func {": "p.go:1:17: ", "package p; func f() int { return x }": "p.go:1:34: undefined: x"} {
		if got, status := gocheck(t, src); !strings.HasPrefix(got, want) || status != cannotStart {
			t.Errorf("%s: got %s with status %d", src, got, status)
		}
	}
}
