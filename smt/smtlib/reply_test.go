package smtlib

import (
	"bufio"
	"strings"
	"testing"
	"testing/iotest"
	"unicode"

	"github.com/meettypes/meet/internal/smttext"
	"github.com/meettypes/meet/smt"
)

var asked = []smttext.Probe{{Name: "x!i", Node: smt.Int(0)}, {Name: "f!ii"}, {Name: "p!2", Node: smt.Bool(true)}}

// interpret reads text as a status, or else as the values that were asked for.
func interpret(text string, dribble bool) (string, error) {
	r := reader{bufio.NewReader(strings.NewReader(text)), 1 << 16}
	if dribble {
		r.Reader = bufio.NewReader(iotest.OneByteReader(strings.NewReader(text)))
	}
	answer, err := r.answer()
	if err != nil {
		return "", err
	}
	if status, err := answer.status(); answer.kind != listReply {
		return status.String(), err
	}
	values, err := answer.values(asked)
	if err != nil {
		return "", err
	}
	return values[0].String() + " " + values[2].String(), nil
}

// replies maps each text to its meaning, or to "" if it has none.
var replies = map[string]string{
	"sat\n":                              "sat",
	"success\r\n; (note\n unsat\r\n":     "unsat",
	"|unknown|":                          "unknown",
	"((x!i 007) (p!2 false))":            "7 false",
	"((|x!i|\n (- 3))\n ;)\n(p!2 true))": "-3 true",
	"":                                   "",
	"uns":                                "",
	"unsatisfiable\n":                    "",
	")":                                  "",
	"(error \"a \"\"b\"\" )\")":          "",
	"((x!i -3) (p!2 true))":              "",
	"((x!i +3) (p!2 true))":              "",
	"((x!i 1_0) (p!2 true))":             "",
	"((x!i 1.5) (p!2 true))":             "",
	"((x!i |3|) (p!2 true))":             "",
	"((x!i (/ 1 2)) (p!2 true))":         "",
	"((x!i (- true)) (p!2 true))":        "",
	"((x!i 1) (p!2 \"true\"))":           "",
	"((p!2 true) (x!i 1))":               "",
	"((x!i 1) (p!2 true)":                "",
}

func TestReplies(t *testing.T) {
	for text, want := range replies {
		if got, err := interpret(text, false); (err != nil) != (want == "") || err == nil && got != want {
			t.Errorf("%q: got %q, %v; want %q", text, got, err, want)
		}
	}
}

func FuzzReply(f *testing.F) {
	for text := range replies {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		got, err := interpret(text, false)
		if again, againErr := interpret(text, true); again != got || (err == nil) != (againErr == nil) {
			t.Errorf("got %q, %v at once, but %q, %v a byte at a time", got, err, again, againErr)
		}
		if err != nil {
			if message := err.Error(); len(message) > 6*maxQuoted || strings.ContainsFunc(message, unicode.IsControl) {
				t.Errorf("the message is not fit to print: %q", message)
			}
			return
		}
		for word := range strings.FieldsSeq(strings.TrimPrefix(got, "-")) {
			if !strings.Contains(text, word) {
				t.Errorf("got %q, which the reply does not say", got)
			}
		}
	})
}
