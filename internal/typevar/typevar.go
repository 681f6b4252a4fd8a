// Package typevar names type variables the way that all results show them.
package typevar

import "strconv"

const letters = "abcdefghijklmnopqrstuvwxyz"

// Name returns the name of the variable that appears i-th, counting from zero:
// a to z, then a1 to z1, and so on.
func Name(i int) string {
	letter := letters[i%len(letters):][:1]
	if i < len(letters) {
		return letter
	}
	return letter + strconv.Itoa(i/len(letters))
}
