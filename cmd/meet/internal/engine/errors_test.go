package engine_test

import (
	"strings"
	"testing"

	"github.com/meettypes/meet/cmd/meet/internal/engine"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/syntax"
)

// mistakes gives, for programs that no engine types, the text blamed and the code of each error.
var mistakes = map[string]string{
	`let n = 1 + true`:                                      `true: mismatch`,
	`let n = if 1 then 2 else 3`:                            `1: mismatch`,
	`let n = [1; "a"]`:                                      `"a": mismatch`,
	`let n = (1 : bool)`:                                    `1: mismatch`,
	`let n = 1.0 + 2.0`:                                     `1.0 + 2.0: mismatch`,
	`let n = max 1 + 2`:                                     `max 1: mismatch`,
	`let n = List.map [1] succ`:                             `List.map [1] succ: mismatch`,
	`let f b = if b then 1`:                                 `if b then 1: mismatch`,
	`let f = function 1 -> 1 | true -> 2`:                   `true: mismatch`,
	`let n = try 1 with Exit -> "a"`:                        `"a": mismatch`,
	`let n = 1 2`:                                           `1 2: not-function`,
	`let n = succ 1 2`:                                      `succ 1 2: not-function`,
	`let rec f x = f`:                                       `x = f: cyclic-type`,
	`let a r = r.a let n = a {b = 1}`:                       `{b = 1}: missing-field`,
	`type t = {a : int; b : int} let n = {a = 1}`:           `{a = 1}: missing-field`,
	`type t = {a : int} let f r = r.a <- 1`:                 `r.a <- 1: immutable-field`,
	`let n = nowhere`:                                       `nowhere: unbound-name`,
	`let f n = f n`:                                         `f: unbound-name`,
	`let n = Nothing`:                                       `Nothing: unbound-constructor`,
	`let n = (1 : nothing)`:                                 `(1 : nothing): unbound-type`,
	`open Nowhere`:                                          `open Nowhere: unbound-module`,
	`let n = Some`:                                          `Some: arity`,
	`let n = (1 + true, nowhere, not 3)`:                    `true: mismatch, nowhere: unbound-name, 3: mismatch`,
	`let n = let base = "" in List.fold_left (+) base [1]`:  `"": mismatch`,
	`let rec sum = function [] -> [] | x :: r -> x + sum r`: `[]: mismatch`,
}

func TestEveryEngineReportsAMistakeAlike(t *testing.T) {
	for src, want := range mistakes {
		p, err := syntax.ParseProgram(t.Context(), "", []byte(src))
		if err != nil {
			t.Fatal(err)
		}
		for _, e := range engine.All() {
			_, err := e.Infer(t.Context(), engine.Options{Closed: true}, p)
			var got []string
			for _, err := range term.Errors(err) {
				got = append(got, src[err.Span.Start.Column-1:err.Span.End.Column-1]+": "+string(err.Code))
				clash := err.Code == term.Mismatch || err.Code == term.CyclicType
				if err.Node == nil || clash && (err.Actual == nil || err.Expected == nil || err.ActualPart == nil || err.ExpectedPart == nil) {
					t.Errorf("%s: %s: data is missing from %v", e.Name, src, err)
				}
			}
			if got := strings.Join(got, ", "); got != want {
				t.Errorf("%s: %s\ngot  %s\nwant %s\n%v", e.Name, src, got, want, err)
			}
		}
	}
}
