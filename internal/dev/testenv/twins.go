package testenv

import (
	"regexp"
	"strconv"
	"strings"
	"testing"
)

// A Twin is a safe program, and a small change of it that fails.
type Twin struct{ Name, Safe, Unsafe string }

// Twins returns those of a file under twins, in the folder that holds the corpus.
func Twins(t testing.TB, name string) (all []Twin) {
	t.Helper()
	const quoted = `("(?:[^"\\]|\\.)*")`
	entry := regexp.MustCompile(`(?s)name = ` + quoted + `.*?source = '''\n(.*?)'''\s*bug = \[` + quoted + `, ` + quoted + `\]`)
	unquote := func(text string) string {
		plain, err := strconv.Unquote(text)
		if err != nil {
			t.Fatalf("%s: %v", text, err)
		}
		return plain
	}
	text := read(t, Shared(t, "twins/"+name+".toml"))
	for _, m := range entry.FindAllStringSubmatch(text, -1) {
		all = append(all, Twin{unquote(m[1]), m[2], strings.ReplaceAll(m[2], unquote(m[3]), unquote(m[4]))})
	}
	if len(all) != strings.Count(text, "[[case]]") {
		t.Fatalf("only %d cases of %s can be read", len(all), name)
	}
	return all
}
