// Package workspace is the part of a [term.Workspace] that every engine shares.
//
// It keeps the declarations in order (edit.go), and for each name those that offer
// it and those that have looked for it (index.go). An edit makes a declaration stale.
// The stale ones are lowered and inferred in order, and each makes stale the readers
// of whatever it now offers differently (update.go). An [Engine] infers one
// declaration, from a summary of each earlier name.
//
// Three things reach beyond the readers of a name:
//
//   - The identity of a type or an exception depends on all those before it. Unless
//     such a declaration is a new one after all the others, everything starts afresh.
//   - So it does when the program gains or loses state, under [term.StatefulIfUsed].
//   - A later definition can settle a weak variable of an earlier one. So the
//     declarations that make or meet weak variables are always inferred together.
package workspace
