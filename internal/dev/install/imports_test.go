package install

import (
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/meettypes/meet/internal/dev/testenv"
)

const module = "github.com/meettypes/meet"

var engines = []string{"rank2", "setunify", "gradual", "liquid"}

// run runs a command line in dir without cgo, and returns its output.
func run(t *testing.T, dir string, env []string, words ...string) string {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), testenv.Tool(t, words[0]), words[1:]...)
	cmd.Dir, cmd.Env = dir, slices.Concat(os.Environ(), []string{"CGO_ENABLED=0", "GOWORK=off"}, env)
	var complaints strings.Builder
	cmd.Stderr = &complaints
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("%s: %v\n%s", strings.Join(words, " "), err, &complaints)
	}
	return string(out)
}

// dependencies maps each of our packages to all that it links outside the
// standard library. Ours are named without the module's path.
func dependencies(t *testing.T) map[string][]string {
	deps := map[string][]string{}
	listing := run(t, testenv.Root(t), nil, "go", "list", "-f", `{{.ImportPath}} {{join .Deps " "}}`, "./...")
	for line := range strings.Lines(listing) {
		paths := slices.DeleteFunc(strings.Fields(line), func(path string) bool { return !strings.Contains(top(path), ".") })
		for i, path := range paths {
			paths[i] = strings.TrimPrefix(path, module+"/")
		}
		deps[paths[0]] = paths[1:]
	}
	return deps
}

func top(path string) string {
	first, _, _ := strings.Cut(path, "/")
	return first
}

// layer returns a package's place in smt ← types ← term ← engines ← command, or
// -1 for one that has the place of whatever imports it.
func layer(path string) int {
	switch {
	case top(path) == "cmd":
		return 4
	case slices.Contains(engines, top(path)):
		return 3
	}
	return slices.Index([]string{"smt", "types", "term"}, top(path))
}

func TestImportsRunOneWay(t *testing.T) {
	for path, deps := range dependencies(t) {
		for _, dep := range deps {
			own, its := layer(path), layer(dep)
			if own >= 0 && its > own || own == 3 && its == 3 && top(path) != top(dep) {
				t.Errorf("%s links %s", path, dep)
			}
		}
	}
}

func TestEnginesLinkOnlyTheStandardLibrary(t *testing.T) {
	deps := dependencies(t)
	for _, path := range append([]string{"smt/builtin", "smt/smtlib", "term/eval", "term/syntax"}, engines...) {
		if _, exists := deps[path]; !exists {
			t.Errorf("there is no package %s", path)
		}
		for _, dep := range deps[path] {
			decodes := path == "term/syntax" && strings.HasPrefix(dep, "golang.org/x/text/")
			if _, ours := deps[dep]; !ours && !decodes {
				t.Errorf("%s links %s", path, dep)
			}
		}
	}
}
