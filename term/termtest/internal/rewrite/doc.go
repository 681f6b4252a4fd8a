// Package rewrite copies a term with changes: new names for old, or one part in
// place of another. It also lists the terms that are one step smaller.
package rewrite
