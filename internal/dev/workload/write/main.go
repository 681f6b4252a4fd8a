// Write prints one of the benchmarks' programs, given its name and its size.
package main

import (
	"fmt"
	"os"
	"strconv"
	"strings"

	"github.com/meettypes/meet/internal/dev/workload"
)

func main() {
	var names []string
	for _, w := range workload.All() {
		names = append(names, w.Name)
		if len(os.Args) != 3 || os.Args[1] != w.Name {
			continue
		}
		if size, err := strconv.Atoi(os.Args[2]); err == nil && size > 0 {
			fmt.Print(w.Source(size))
			return
		}
	}
	fmt.Fprintf(os.Stderr, "usage: write %s SIZE\n", strings.Join(names, "|"))
	os.Exit(2)
}
