package render

import (
	"bufio"
	"encoding/json"
	"fmt"
	"strings"
	"testing"
	"unicode"

	"github.com/google/go-cmp/cmp"

	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

func span(line, from, endLine, to int32) term.Span {
	return term.Span{File: "f", Start: term.Pos{Line: line, Column: from}, End: term.Pos{Line: endLine, Column: to}}
}

func TestCarets(t *testing.T) {
	long := strings.Repeat("a", 500)
	for name, c := range map[string]struct {
		src         string
		at          term.Span
		line, under string
	}{
		"plain":     {"a bc d", span(1, 3, 1, 5), "a bc d", "  ^^"},
		"tabs":      {"\ta\tbc", span(1, 4, 1, 6), "    a   bc", "        ^^"},
		"wide":      {"日本 語", span(1, 4, 1, 5), "日本 語", "     ^^"},
		"combining": {"e\u0301 x", span(1, 4, 1, 5), "e\u0301 x", "  ^"},
		"Latin-1":   {"\xe9 x", span(1, 3, 1, 4), `\xe9 x`, "     ^"},
		"controls":  {"\x1b[2J\u202e\u009bx", span(1, 7, 1, 8), `\x1b[2J\u{202e}\u{9b}x`, "                     ^"},
		"at end":    {"ab", span(1, 3, 1, 3), "ab", "  ^"},
		"two lines": {"a bc\nd", span(1, 3, 2, 2), "a bc", "  ^^"},
		"long": {
			long + "x" + long, span(1, 501, 1, 502),
			"…" + long[:60] + "x" + long[:59] + "…", strings.Repeat(" ", 61) + "^",
		},
	} {
		var out strings.Builder
		NewSource(c.src).excerpt(&out, false, c.at, Red)
		if diff := cmp.Diff("  1 | "+c.line+"\n    | "+c.under+"\n", out.String()); diff != "" {
			t.Errorf("%s: %s", name, diff)
		}
	}
}

func TestLinesAreFoundInAnyOrder(t *testing.T) {
	lines := []string{"", "two", "", "four"}
	s := NewSource(strings.Join(lines, "\n"))
	for _, n := range []int{4, 1, 9, 2, 3, 3, 1} {
		if got, ok := s.lineText(n); ok != (n <= 4) || ok && got != lines[n-1] {
			t.Errorf("line %d is %q, %v", n, got, ok)
		}
	}
}

const hostile = "\"\\\x00\a\x1b[2J\r\x7f\u009b\u202e\U000e0001é}$%"

func hasControls(s string) bool {
	return strings.ContainsFunc(s, func(r rune) bool { return r != '\n' && !unicode.IsGraphic(r) })
}

func TestDiagnosticsAreHarmlessAndBounded(t *testing.T) {
	e := &term.Error{Span: term.Span{File: hostile}, Message: hostile, Related: []term.Related{{Message: hostile}}}
	var errs term.ErrorList
	for range maxDiagnostics + 3 {
		errs = append(errs, e)
	}
	var out strings.Builder
	if Diagnostics(&out, false, errs, nil); hasControls(out.String()) || !strings.HasSuffix(out.String(), "and 3 more diagnostics, which --json lists\n") {
		t.Errorf("%q", out.String())
	}
}

func TestJSONStaysWholeWhenAborted(t *testing.T) {
	var out strings.Builder
	w := bufio.NewWriter(&out)
	j, b := NewJSON(w), budget.New(t.Context(), term.Limits{Steps: 1})
	j.Object(func() {
		b.Try(func() { j.Key("a").Array(func() { j.Text(hostile + "\xff"); b.Spend(2); j.Text("unreached") }) })
		j.Key("b").Array(func() {})
	})
	w.Flush()
	var got map[string][]string
	err := json.Unmarshal([]byte(out.String()), &got)
	if want := (map[string][]string{"a": {hostile + "\uFFFD"}, "b": {}}); err != nil || !cmp.Equal(got, want) || hasControls(out.String()) {
		t.Errorf("%q: %v", out.String(), err)
	}
}

func TestLaTeXEscapes(t *testing.T) {
	const want = `{\char92}input{\char123}a{\char95}b{\char125}{\char37}$\cap$[U+001B][U+65E5]` + "?{}`!{}`"
	if got := escapeLaTeX(`\input{a_b}%∩` + "\x1b日?`!`"); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

// comb returns a derivation of the given height, with 2*height+1 rules.
func comb(height int) *term.Derivation {
	node := func(premises ...*term.Derivation) *term.Derivation {
		return &term.Derivation{Rule: "R", Term: &term.Unit{}, Typing: types.Typing{Type: types.Unit()}, Premises: premises}
	}
	d := node()
	for range height {
		d = node(d, node())
	}
	return d
}

func TestTallDerivationsStayNarrow(t *testing.T) {
	var tree, document strings.Builder
	b := budget.New(t.Context(), term.Limits{})
	Tree(&tree, false, b, comb(500))
	NewLaTeX(&document).Derivation(b, "f", comb(500))
	for line := range strings.Lines(tree.String() + document.String()) {
		if cells(line) > pageWidth {
			t.Fatalf("too wide: %s", line)
		}
	}
	if lines, rules := strings.Count(tree.String(), "\n"), strings.Count(document.String(), `\infer{R}`); lines != 1001 || rules != 1001 {
		t.Errorf("the tree has %d lines and the document %d rules, want 1001", lines, rules)
	}
	for n := 1; n < strings.Count(document.String(), `\[`); n++ {
		if name := derivationName(n); strings.Count(document.String(), name) != 2 || !strings.Contains(document.String(), fmt.Sprintf(`\[%s =`, name)) {
			t.Errorf("%s is not used once and defined once", name)
		}
	}
}
