package ratios

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/meettypes/meet/internal/dev/testenv"
	"github.com/meettypes/meet/internal/dev/workload"
)

func build(b *testing.B) string {
	meet := filepath.Join(b.TempDir(), "meet")
	if out, err := exec.Command("go", "build", "-o", meet, filepath.Join(testenv.Root(b), "cmd", "meet")).CombinedOutput(); err != nil {
		b.Fatalf("%v\n%s", err, out)
	}
	return meet
}

func save(b *testing.B, name, text string) string {
	file := filepath.Join(b.TempDir(), name)
	if err := os.WriteFile(file, []byte(text), 0o600); err != nil {
		b.Fatal(err)
	}
	return file
}

// A cost is the median of some runs.
type cost struct{ milliseconds, mebibytes float64 }

func median(xs []float64) float64 {
	slices.Sort(xs)
	return xs[len(xs)/2]
}

// compare runs the commands in turn, so that a change in the machine's load hits all alike.
func compare(b *testing.B, commands ...[]string) []cost {
	meter := testenv.Tool(b, "time")
	times, sizes := make([][]float64, len(commands)), make([][]float64, len(commands))
	for b.Loop() {
		for i, command := range commands {
			var report strings.Builder
			cmd := exec.Command(meter, append([]string{"-f", "%M"}, command...)...)
			cmd.Stderr = &report
			began := time.Now()
			err := cmd.Run()
			times[i] = append(times[i], time.Since(began).Seconds()*1000)
			var kibibytes float64
			if _, unread := fmt.Sscan(report.String(), &kibibytes); err != nil || unread != nil {
				b.Fatalf("%q: %v\n%.500s", command, err, &report)
			}
			sizes[i] = append(sizes[i], kibibytes/1024)
		}
	}
	b.ReportMetric(0, "ns/op")
	costs := make([]cost, len(commands))
	for i := range costs {
		costs[i] = cost{median(times[i]), median(sizes[i])}
	}
	return costs
}

var rank2Engines = []string{"rank2", "setunify", "gradual"}

func BenchmarkAgainstOCaml(b *testing.B) {
	meet, file := build(b), save(b, "definitions.ml", workload.Definitions(10_000))
	// OCaml needs more than the usual stack for a file this long.
	commands := [][]string{{"sh", "-c", `ulimit -s $(ulimit -Hs); exec "$0" -i "$1"`, testenv.Tool(b, "ocamlc"), file}}
	for _, engine := range rank2Engines {
		commands = append(commands, []string{meet, "infer", "--engine", engine, file})
	}
	costs := compare(b, commands...)
	b.ReportMetric(costs[0].milliseconds, "ocaml-ms")
	b.ReportMetric(costs[0].mebibytes, "ocaml-MiB")
	for i, engine := range rank2Engines {
		b.ReportMetric(costs[0].milliseconds/costs[i+1].milliseconds, engine+"-times-as-fast")
		b.ReportMetric(costs[i+1].mebibytes/costs[0].mebibytes, engine+"-of-the-memory")
	}
}

// BenchmarkStudents runs a process for each tenth of the programs that students mended.
func BenchmarkStudents(b *testing.B) {
	data, err := os.ReadFile(testenv.Shared(b, "programs/students.jsonl"))
	if err != nil {
		b.Fatal(err)
	}
	meet, totals := build(b), map[string]float64{}
	commands := map[string][]string{"ocaml": {testenv.Tool(b, "ocamlc"), "-w", "-a", "-i"}}
	for _, engine := range append(rank2Engines, "ml") {
		commands[engine] = []string{meet, "infer", "--closed", "--engine", engine}
	}
	for b.Loop() {
		for lines := range slices.Chunk(slices.Collect(bytes.Lines(data)), 10) {
			var student struct{ Fix string }
			if err := json.Unmarshal(lines[0], &student); err != nil {
				b.Fatal(err)
			}
			file := save(b, "student.ml", student.Fix)
			for name, command := range commands {
				began := time.Now()
				if out, err := exec.Command(command[0], append(command[1:], file)...).CombinedOutput(); err != nil {
					b.Fatalf("%s: %v\n%s", name, err, out)
				}
				totals[name] += time.Since(began).Seconds()
			}
		}
	}
	b.ReportMetric(0, "ns/op")
	for _, engine := range append(rank2Engines, "ml") {
		b.ReportMetric(totals["ocaml"]/totals[engine], engine+"-times-as-fast")
	}
}

func BenchmarkTenTimesTheSize(b *testing.B) {
	meet := build(b)
	run := func(engine string, w workload.Workload, n int) {
		b.Run(engine+"/"+w.Name, func(b *testing.B) {
			infer := func(n int) []string { return []string{meet, "infer", "--engine", engine, save(b, "w.ml", w.Source(n))} }
			costs := compare(b, infer(n), infer(10*n))
			b.ReportMetric(costs[1].milliseconds/costs[0].milliseconds, "times-the-time")
			b.ReportMetric(costs[1].mebibytes/costs[0].mebibytes, "times-the-memory")
		})
	}
	for _, engine := range rank2Engines {
		for _, w := range workload.All() {
			run(engine, w, 10_000)
		}
	}
	run("liquid", workload.Workload{Name: "functions", Source: workload.Functions}, 100)
}

// BenchmarkAgainstZ3 gives each safe program of the corpus ten seconds. Writing the
// clauses is not on Z3's bill.
func BenchmarkAgainstZ3(b *testing.B) {
	meet, z3 := build(b), testenv.Tool(b, "z3")
	for b.Loop() {
		times, proved := map[string][]float64{}, map[string]float64{}
		attempt := func(name, want string, command ...string) {
			began := time.Now()
			out, _ := exec.Command(command[0], command[1:]...).Output()
			if times[name] = append(times[name], time.Since(began).Seconds()); string(out) == want {
				proved[name]++
			}
		}
		for _, p := range testenv.CorpusPrograms(b) {
			if p.Unsafe {
				continue
			}
			clauses, err := exec.Command(meet, "horn", p.File).Output()
			if err != nil {
				b.Fatalf("%s: %v", p.File, err)
			}
			attempt("meet", "safe\n", meet, "check", p.File)
			attempt("z3", "sat\n", z3, "-T:10", save(b, "clauses.smt2", string(clauses)))
		}
		for name, seconds := range times {
			var total float64
			for _, s := range seconds {
				total += s
			}
			b.ReportMetric(proved[name], name+"-proved")
			b.ReportMetric(total, name+"-total-s")
			b.ReportMetric(median(seconds)*1000, name+"-median-ms")
		}
	}
	b.ReportMetric(0, "ns/op")
}
