// Package manual holds the test that runs every example in README.md and docs/.
//
// A console block holds commands that start with "$ ", each followed by its exact
// output, with standard output and standard error merged. A shell runs them from
// the module's root, with a freshly built meet on its path, and $TMPDIR an empty
// folder for each page. A go block is a whole program, and the text block after
// it is its exact output; if it has Test functions in place of main, they must pass.
package manual
