package cli

import (
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

// typed returns the lines that come of pressing keys.
func typed(keys, historyFile string) []string {
	words := func() []string { return []string{":engine", "twice", "twin"} }
	e := newEditor(strings.NewReader(keys), io.Discard, loadHistory(historyFile), words)
	var lines []string
	for {
		switch line, err := e.readLine("> "); err {
		case nil:
			lines = append(lines, line)
		case errAbandoned:
			lines = append(lines, "^C")
		default:
			return lines
		}
	}
}

func TestEditing(t *testing.T) {
	const left, up, backspace, ctrlC, ctrlD = "\x1b[D", "\x1b[A", "\x7f", "\x03", "\x04"
	for keys, want := range map[string][]string{
		"λx.y" + backspace + "x" + left + " \r": {"λx. x"},
		"1\r2\r" + up + up + "0\r":              {"1", "2", "10"},
		"oops" + left + ctrlC + "1\r":           {"^C", "1"},
		"1\r" + ctrlD + "2\r":                   {"1"},
		"f (t\tc\t)\r:e\t s\t\r":                {"f (twice)", ":engine setunify"},
	} {
		if diff := cmp.Diff(want, typed(keys, "")); diff != "" {
			t.Errorf("%q: %s", keys, diff)
		}
	}
}

func TestHistoryOutlivesTheSession(t *testing.T) {
	file := filepath.Join(t.TempDir(), "meet", "history")
	typed("first\r\rsecond\rsecond\r", file)
	if diff := cmp.Diff([]string{"first"}, typed("\x1b[A\x1b[A\r", file)); diff != "" {
		t.Error(diff)
	}
	if err := os.WriteFile(file, []byte(strings.Repeat("old\n", 3*historyLength)+"\x1b[2J\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	loadHistory(file)
	if h := loadHistory(file); h.Len() != historyLength || h.At(0) != "old" {
		t.Errorf("a long history is cut to %d lines, the last %q", h.Len(), h.At(0))
	}
}
