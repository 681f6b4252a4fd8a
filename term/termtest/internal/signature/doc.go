// Package signature gives the types of what a generated term uses and does not
// define: primitives, the kit's fixed declarations, and the forms that are only
// an operation on their parts, such as constructors and records.
package signature
