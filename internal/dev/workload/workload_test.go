package workload_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/meettypes/meet/internal/dev/testenv"
	"github.com/meettypes/meet/internal/dev/workload"
)

func TestDefinitionsHaveTheStatedSize(t *testing.T) {
	source := workload.Definitions(10_000)
	if lines := strings.Count(source, "\n"); lines != 10_000 || len(source) < 780_000 || len(source) > 840_000 {
		t.Errorf("got %d definitions in %d bytes, want 10,000 in about 800,000", lines, len(source))
	}
	if source != workload.Definitions(10_000) {
		t.Error("two calls give different programs")
	}
}

func TestOCamlAcceptsThoseMarkedML(t *testing.T) {
	ocamlc := testenv.Tool(t, "ocamlc")
	for _, w := range workload.All() {
		file := filepath.Join(t.TempDir(), "program.ml")
		if err := os.WriteFile(file, []byte(w.Source(40)), 0o600); err != nil {
			t.Fatal(err)
		}
		if out, err := exec.Command(ocamlc, "-i", file).CombinedOutput(); (err == nil) != w.ML {
			t.Errorf("%s: ML is %v, and ocamlc says %v:\n%s", w.Name, w.ML, err, out)
		}
	}
}
