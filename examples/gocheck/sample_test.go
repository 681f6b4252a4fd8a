package main

// These functions are both compiled into the tests and read by them. A line on
// which gocheck should find a panic says so, and the other functions are safe.

func sum(a []int) (total int) {
	for i := 0; i < len(a); i++ {
		total += a[i]
	}
	return
}

func sumTooFar(a []int) (total int) {
	for i := 0; i <= len(a); i++ {
		total += a[i] // panics
	}
	return
}

func mean(a []int) int {
	return sum(a) / len(a) // panics
}

func meanOrZero(a []int) int {
	if len(a) == 0 {
		return 0
	}
	return mean(a)
}

func search(a []int, key int) int {
	lo, hi := 0, len(a)
	for lo < hi {
		mid := (lo + hi) / 2
		switch {
		case a[mid] == key:
			return mid
		case a[mid] < key:
			lo = mid + 1
		default:
			hi = mid
		}
	}
	return -1
}

func found(a []int, key int) int {
	if i := search(a, key); i >= 0 {
		return a[i]
	}
	return 0
}

func reverse(a []int) {
	for i, j := 0, len(a)-1; i < j; i, j = i+1, j-1 {
		a[i], a[j] = a[j], a[i]
	}
}

func insertionSort(a []int) {
	for i := 1; i < len(a); i++ {
		for j := i; j > 0 && a[j-1] > a[j]; j-- {
			a[j-1], a[j] = a[j], a[j-1]
		}
	}
}

func guarded(a []int, i int) bool { return i < 0 || i >= len(a) || a[i] > 0 }

func guardedLate(a []int, i int) bool {
	return i >= 0 && a[i] > 0 && i < len(a) // panics
}

func shadowed(n int) int {
	d := 1
	if n > 0 {
		d := 0
		n += d
	}
	return n / d
}

func notShadowed(n int) int {
	d := 1
	if n > 0 {
		d = 0
	}
	return n / d // panics
}

func skipZeros(a []int) (n int) {
	for _, x := range a {
		if x == 0 {
			continue
		}
		if x < -1 {
			break
		}
		n += 100 / x
	}
	return n
}

func breakLeavesOnlyTheSwitch(a []int) (n int) {
	for _, x := range a {
		switch x {
		default:
			n++
		case 0, 1:
			if n >= 0 {
				break
			}
			return 0
		}
		n += 7 % x // panics
	}
	return n
}

func labels(n int) (count int) {
rows:
	for i := range n {
		for j := 0; ; j++ {
			if j > i {
				continue rows
			}
			if count++; count > 4 {
				break rows
			}
		}
	}
	return count
}

func rangeKeepsItsOperand(a []int) (i, n int) {
	for i = range a {
		a = nil
		i += 10
		n++
	}
	return i, n
}

func rangeOverOldSlice(a []int) {
	for i := range a {
		a[i] = 1 // panics
		a = []int{0}
	}
}

func aliased() int {
	a := []int{1, 2}
	b := a
	b[1] = 0
	return 10 / a[1] // panics
}

func notAliased() int {
	a, b := []int{1, 2}, make([]int, 2)
	b[1] = 0
	return 10 / a[1]
}

func storesFromLeftToRight(a []int) int {
	if len(a) < 2 {
		return 0
	}
	i := 0
	i, a[i] = 1, 5
	return i
}

func squares(n int) []int {
	a := make([]int, max(n, 0, -n))
	for i := range a {
		a[i] = i * i
	}
	return a
}

func sized(n int) []bool {
	return make([]bool, n-2) // panics
}

func bucket(a []int, key int) int {
	if len(a) == 0 {
		return 0
	}
	return a[key%len(a)] // panics
}

func goodBucket(a []int, key int) int {
	if len(a) == 0 {
		return 0
	}
	i := key % len(a)
	if i < 0 {
		i += len(a)
	}
	return a[i]
}

func ordered(x, y int) (int, int) {
	if x > y {
		return y, x
	}
	return x, y
}

func width(lo, hi int) int { return hi - lo + 1 }

func density(x, y int) int {
	lo, _ := ordered(x, y)
	return lo / width(ordered(x, y))
}

func needle(x int) int {
	const secret = 1<<20 + 7
	var y, z = 3 * x, true
	if y == 3*secret && z {
		panic("found") // panics
	}
	return y
}

func even(n int) bool { return n <= 0 || odd(n-1) }
func odd(n int) bool  { return n > 0 && even(n-1) }

func trace(m [][]int) (t int) {
	for i, row := range m {
		if i < len(row) {
			t += row[i]
		}
	}
	return t
}

func ragged(m [][]int) (t int) {
	for i := range m {
		t -= m[i][i] // panics
	}
	return t
}

func preludeNames(not, mod, failwith int) bool {
	succ := not % 2
	return !(succ < mod) && failwith != 0
}
