package testenv

// A file of examples holds programs, with a blank line between them. After each,
// lines that begin with > say what is expected of it. These are model-labelled.

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

// An Example is a program, and the lines that are expected of it.
type Example struct {
	Source string
	Want   []string
}

// Examples returns those in the files that match a pattern.
func Examples(t testing.TB, pattern string) (all []Example) {
	t.Helper()
	files, _ := filepath.Glob(pattern)
	for _, file := range files {
		text := strings.TrimSpace(strings.ReplaceAll(read(t, file), "\r\n", "\n"))
		for paragraph := range strings.SplitSeq(text, "\n\n") {
			lines := strings.Split(paragraph, "\n> ")
			all = append(all, Example{lines[0], lines[1:]})
		}
	}
	if len(all) == 0 {
		t.Fatalf("no examples in %s", pattern)
	}
	return all
}

// CheckExamples compares what report says of each example in a file with what is
// expected. If update is set, it rewrites the expectations instead.
func CheckExamples(t testing.TB, file string, update bool, report func(source string) []string) {
	t.Helper()
	var updated []string
	for _, e := range Examples(t, file) {
		got := report(e.Source)
		if diff := cmp.Diff(e.Want, got); diff != "" && !update {
			t.Errorf("%s\n%s", e.Source, diff)
		}
		updated = append(updated, e.Source+"\n> "+strings.Join(got, "\n> ")+"\n")
	}
	if update {
		if err := os.WriteFile(file, []byte(strings.Join(updated, "\n")), 0o666); err != nil {
			t.Fatal(err)
		}
	}
}
