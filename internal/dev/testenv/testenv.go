// Package testenv finds the outside tools and data that some tests need. A test
// is skipped when one is absent, and fails instead when CI=true. It also has
// what the tests of several packages need to be repeatable.
package testenv

import (
	"errors"
	"flag"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"testing"
)

// RunSeeded runs a package's tests, with so many repeatable cases of each rapid
// property. The command line, which is read later, can override that.
func RunSeeded(m *testing.M, checks int) {
	if err := errors.Join(flag.Set("rapid.seed", "1"), flag.Set("rapid.nofailfile", "true"), flag.Set("rapid.checks", strconv.Itoa(checks))); err != nil {
		panic(err)
	}
	m.Run()
}

// Tool returns the path of a program on PATH.
func Tool(t testing.TB, name string) string {
	t.Helper()
	path, err := exec.LookPath(name)
	if err != nil {
		absent(t, name+" is not installed")
	}
	return path
}

// Slow skips a test that takes too long for every run, unless MEET_SLOW is set.
func Slow(t testing.TB) {
	t.Helper()
	if os.Getenv("MEET_SLOW") == "" {
		t.Skip("it is slow; set MEET_SLOW=1 to run it")
	}
}

// Long skips a test under -short, which the race detector's run uses. It is for one
// that shares nothing between goroutines, and takes seconds or needs all its samples:
// rapid then tries only a fifth.
func Long(t testing.TB) {
	t.Helper()
	if testing.Short() {
		t.Skip("it is long, and -short is set")
	}
}

// Shared returns the path of outside test input, which lies beside the corpus.
func Shared(t testing.TB, name string) string {
	t.Helper()
	path := filepath.Join(Corpus(t), "..", name)
	if _, err := os.Stat(path); err != nil {
		absent(t, name+" is absent from the folder that holds the corpus")
	}
	return path
}

// Corpus returns the folder of benchmark programs, which MEET_CORPUS names.
// It holds expected.csv, and the programs that this file lists.
func Corpus(t testing.TB) string {
	t.Helper()
	dir := os.Getenv("MEET_CORPUS")
	if dir == "" {
		dir = filepath.Join(Root(t), "..", "shared", "corpus")
	}
	if _, err := os.Stat(filepath.Join(dir, "expected.csv")); err != nil {
		absent(t, "the benchmark corpus is absent; set MEET_CORPUS to its folder")
	}
	return dir
}

// CorpusFiles returns the paths of the corpus's programs, in order.
func CorpusFiles(t testing.TB) []string {
	t.Helper()
	files, err := filepath.Glob(filepath.Join(Corpus(t), "*", "*.ml"))
	if err != nil || len(files) == 0 {
		t.Fatalf("no programs in the corpus: %v", err)
	}
	return files
}

// A Program is one of the corpus's.
type Program struct {
	File, Source string
	Unsafe       bool
}

// CorpusPrograms returns the corpus's programs, in order.
func CorpusPrograms(t testing.TB) (all []Program) {
	t.Helper()
	for _, file := range CorpusFiles(t) {
		all = append(all, Program{file, read(t, file), filepath.Base(filepath.Dir(file)) == "negative"})
	}
	return all
}

func read(t testing.TB, file string) string {
	t.Helper()
	text, err := os.ReadFile(file)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

// Root returns the module's root folder.
func Root(t testing.TB) string {
	t.Helper()
	dir, err := os.Getwd()
	for err == nil {
		if _, err := os.Stat(filepath.Join(dir, "go.mod")); err == nil {
			return dir
		}
		if filepath.Dir(dir) == dir {
			break
		}
		dir = filepath.Dir(dir)
	}
	t.Fatalf("no go.mod above the working directory: %v", err)
	return ""
}

func absent(t testing.TB, why string) {
	t.Helper()
	if os.Getenv("CI") == "true" {
		t.Fatal(why)
	}
	t.Skip(why)
}
