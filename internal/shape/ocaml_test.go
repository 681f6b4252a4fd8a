package shape_test

import (
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/meettypes/meet/internal/dev/testenv"
	"github.com/meettypes/meet/internal/shape"
	"github.com/meettypes/meet/term"
)

var (
	declaration = regexp.MustCompile(`(\S+) : (.*)`)
	variable    = regexp.MustCompile(`'\w+`)
)

// canonical renames a type's variables in order, keeping the weak ones apart.
func canonical(typ string) string {
	var seen []string
	return variable.ReplaceAllStringFunc(typ, func(v string) string {
		if !slices.Contains(seen, v) {
			seen = append(seen, v)
		}
		return fmt.Sprint(strings.HasPrefix(v, "'_weak"), slices.Index(seen, v))
	})
}

// compareWithOCaml gives the sources to one run of ocamlc -i, each as a module.
func compareWithOCaml(t *testing.T, sources []string) {
	ocamlc := testenv.Tool(t, "ocamlc")
	var all strings.Builder
	for i, src := range sources {
		fmt.Fprintf(&all, "module M%d = struct\n%s\nend\n", i, src)
	}
	file := filepath.Join(t.TempDir(), "all.ml")
	if err := os.WriteFile(file, []byte(all.String()), 0o600); err != nil {
		t.Fatal(err)
	}
	out, err := exec.Command(ocamlc, "-w", "-a", "-i", file).CombinedOutput()
	modules := strings.Split(strings.Join(strings.Fields(string(out)), " "), "module M")[1:]
	if err != nil || len(modules) != len(sources) {
		t.Fatalf("ocamlc: %v\n%.2000s", err, out)
	}
	for i, src := range sources {
		want, got := map[string]string{}, map[string]string{}
		for _, val := range strings.Split(strings.TrimSuffix(strings.TrimSpace(modules[i]), " end"), " val ")[1:] {
			parts := declaration.FindStringSubmatch(val)
			want[parts[1]] = canonical(parts[2])
		}
		bindings, err := shape.Schemes(t.Context(), parse(t, src), nil, term.Limits{})
		for _, b := range bindings {
			got[b.Name] = canonical(b.Scheme.Type.String())
		}
		delete(got, term.Anonymous)
		if diff := cmp.Diff(want, got); err != nil || len(want) == 0 || diff != "" {
			t.Errorf("%s\n%v\n%s", src, err, diff)
		}
	}
}

func TestOwnProgramsAgainstOCaml(t *testing.T) {
	compareWithOCaml(t, slices.Sorted(maps.Keys(plain)))
}

func TestCorpusAgainstOCaml(t *testing.T) {
	var sources []string
	for _, file := range testenv.CorpusFiles(t) {
		src, err := os.ReadFile(file)
		if err != nil {
			t.Fatal(err)
		}
		sources = append(sources, string(src))
	}
	compareWithOCaml(t, sources)
}
