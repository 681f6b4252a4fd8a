package liquid_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/meettypes/meet/liquid"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/eval"
)

func TestWarnings(t *testing.T) {
	for source, want := range map[string]string{
		"":                              "nothing-checked",
		"let x = 1 let main = x":        "nothing-checked",
		"let x = 1 + 1":                 "",
		"let f x = assert false":        "not-reached f, nothing-checked",
		"let f x = x let main n = f n":  "",
		"let main x = x let main y = y": "not-reached main",
		"let rec f x = g x and g x = f x;; 1 + 1":                     "not-reached f, not-reached g",
		"let f x = x let g x = f x;; 1 + 1":                           "not-reached f, not-reached g",
		"let f x = x let g = f let p = (g, 1);; 1 + 1":                "not-reached f",
		"let f x y = x / y let g = f 1;; 1 + 1":                       "not-reached f, not-reached g",
		"let f x y = x + y let g = f 1;; g 1":                         "",
		"let main n = let spare x = 1 / x in n":                       "not-reached spare",
		"let f x = x val g : int -> int let g x = f x":                "",
		"let f x = x let g (x : {v > 0}) = f x":                       "",
		"let f (x : {v > 0}) = x let f x = x let main n = f n":        "not-reached f",
		"val f : {v > 0 && v < 0} -> int let f x = x":                 "empty-signature f",
		"val f : x:{v > 0} -> {v > x && v < 2} -> int let f x y = x":  "empty-signature f",
		"val f : x:{v > 0} -> {v > x && v < 3} -> int let f x y = x":  "",
		"val f : {v:int list | len v < 0} -> int let f x = 0":         "empty-signature f",
		"val f : {v < 0 && v > 0} list -> int let f x = 0":            "",
		"val f : int * {v:bool | v && not v} -> int let f x = 0":      "empty-signature f",
		"val f : (int -> int) /\\ ({false} -> int) let f x = x":       "empty-signature f",
		"let n = 0 val f : {0 <= v && v < n} -> int let f x = x":      "empty-signature f",
		"let main (x : int) (y : {v > x}) (z : {v > y && v < x}) = 1": "empty-signature main",
		"let main (x : {v > 0}) (x : int) (y : {v = x && v < 0}) = 1": "",
	} {
		var got []string
		for _, w := range verify(t, quick, parse(t, source)).Warnings {
			if got = append(got, strings.TrimSpace(string(w.Code)+" "+w.Name)); w.Kind != term.Warning || w.Name != "" && w.Span.Start.Line != 1 {
				t.Errorf("%s\nhas the warning %#v", source, w)
			}
		}
		if diff := cmp.Diff(want, strings.Join(got, ", ")); diff != "" {
			t.Errorf("%s\n%s", source, diff)
		}
	}
}

func TestEntries(t *testing.T) {
	p := parse(t, "let good n = 1 / (abs n + 1) let bad n = 1 / (n - 4) let main n = assert false let value = 1")
	for entries, want := range map[string]string{
		"":         "unsafe main [0]",
		"good":     "safe  []",
		"good bad": "unsafe bad [4]",
		"bad bad":  "unsafe bad [4]",
	} {
		config := liquid.Config{Entries: strings.Fields(entries)}
		report := verify(t, config, p)
		if got := fmt.Sprint(report.Verdict, " ", report.Entry, " ", report.Input); got != want {
			t.Errorf("with the entries %q it is %s, want %s", entries, got, want)
		}
		config.ProveOnly = true
		if proved := verify(t, config, p).Verdict == liquid.Safe; proved != (report.Verdict == liquid.Safe) {
			t.Errorf("with the entries %q, proved is %v", entries, proved)
		}
	}
	for _, name := range []string{"absent", "value", "abs"} {
		_, err := liquid.Config{Entries: []string{name}}.Verify(background, p)
		if e, ok := errors.AsType[*term.Error](err); !ok || e.Code != term.UnboundName || e.Name != name {
			t.Errorf("the entry %s gives %v", name, err)
		}
	}
}

func TestUncalledRefinementIsChecked(t *testing.T) {
	for source, want := range map[string]liquid.Verdict{
		"let next (k : int) : {v > k} = k + 1":                      liquid.Safe,
		"let next (k : int) : {v > k} = k - 1":                      liquid.Unknown,
		"let f (x : {v > 0}) y = x / y":                             liquid.Unknown,
		"let f (x : {v > 0}) y = x / y let main () = f 1 1":         liquid.Safe,
		"let f (x : {v > 0}) y = x / y let g (y : {v > 0}) = f y y": liquid.Safe,
		"let f : int -> {v > 0} = abs":                              liquid.Unknown,
	} {
		if got := verify(t, liquid.Config{ProveOnly: true}, parse(t, source)).Verdict; got != want {
			t.Errorf("%s\nis %v, want %v", source, got, want)
		}
	}
}

func TestBrokenRefinementIsPlaced(t *testing.T) {
	for source, want := range map[string]string{
		"val pos : {v > 0} -> int\nlet pos d = d\nlet call n = pos n + 1\nlet main n = call n + 1": `
			3:14: the argument of pos breaks its refinement: 0 is not {v:int | v > 0}
			1:1: it is required here
			4:14: in this call of call`,
		"val pos : {v > 0} -> int\nlet pos d = 1 / d\nlet main n = pos n": `
			2:13: division by zero
			3:14: in this call of pos
			3:14: before that, the argument of pos breaks its refinement: 0 is not {v:int | v > 0}`,
		"let half (n : int) : {v < n} = n / 2\nlet main n = if n >= 0 then half n + 1 else 0": `
			1:32: the value breaks its refinement: 0 is not {v:int | v < n}, where n = 0
			2:29: in this call of half`,
	} {
		failure := verify(t, liquid.Config{}, parse(t, source)).Diagnostics[0]
		got := "\n\t\t\t" + failure.Error()
		for _, r := range failure.Related {
			got += "\n\t\t\t" + r.Span.Position() + ": " + r.Message
		}
		if got != want {
			t.Errorf("%s\ngives%s\nwant%s", source, got, want)
		}
	}
}

func TestReplayLeavesTheReportAlone(t *testing.T) {
	p := parse(t, "let main a = if Array.length a = 1 then (a.(0) <- a.(0) + 1; assert (a.(0) <> 1))")
	report := verify(t, liquid.Config{}, p)
	if err := (liquid.Config{}).Replay(background, p, report); err == nil || fmt.Sprint(report.Input) != "[[|0|]]" {
		t.Errorf("a second replay gives %v, and leaves %v", err, report.Input)
	}
	if err := (liquid.Config{}).Replay(background, p, &liquid.Report{}); err == nil || kindOf(err) == term.FailureError {
		t.Errorf("a report with no failure replays as %v", err)
	}
}

func TestRunChecksRefinements(t *testing.T) {
	p := parse(t, "external more : x:int -> {v > x} val f : {v >= 0} -> {v < 10} let f n = more n")
	for _, test := range []struct {
		arg, read int64
		want      term.ErrorKind
	}{{1, 2, ""}, {1, 10, term.FailureError}, {-1, 2, term.IOError}, {1, 1, term.IOError}} {
		v, err := liquid.Config{}.Run(background, eval.Config{Input: eval.Replay(eval.Int(test.read))}, p, "f", eval.Int(test.arg))
		if kindOf(err) != test.want || err == nil && v != eval.Int(test.read) {
			t.Errorf("%+v gives %v, %v", test, v, err)
		}
	}
}

func TestOneBadSignatureAmongMany(t *testing.T) {
	var source strings.Builder
	for i := range 300 {
		fmt.Fprintf(&source, "val f%d : x:{v > 0} -> {v > x}\nlet f%[1]d x = if x = 77 * 77 then x + %d else x + 1\n", i, max(i-250, 250-i))
	}
	if report := verify(t, liquid.Config{}, parse(t, source.String())); report.Entry != "f250" {
		t.Errorf("it is %v, at %q", report.Verdict, report.Entry)
	}
}
