package cuts

// Polynomial states every cut of family with O(K²) rows (Schoenemann's proposition 1).
//
// For each kind it adds variables τ(l,k), k ≤ l, that are at least the largest signed sum of k of
// the first l items:
//
//	τ(l,k) ≥ τ(l−1,k−1) ± y_l    and    τ(l,k) ≥ τ(l−1,k),
//
// and writes the cut for the sets of size k once, with τ(K,k) in place of the sum.
//
// The new columns are numbered from firstColumn. The caller adds that many, continuous, without
// cost and with a lower bound of 0 (for backward cuts they stand for k+τ, which is never negative).
func (c Count) Polynomial(firstColumn int, family Family) (columns int, rows []Row) {
	for _, kind := range family.kinds() {
		sizes := c.usefulSizes(kind)
		var previous []int // previous[k-1] is the column of τ(l−1,k)
		for l, item := range c.Items {
			current := make([]int, min(l+1, sizes))
			for k := range current {
				current[k] = firstColumn + columns
				columns++
				rows = append(rows, takeItem(kind, item, previous[:k], current[k]))
				if k < len(previous) {
					rows = append(rows, Row{Columns: []int{previous[k], current[k]}, Coefficients: []float64{1, -1}})
				}
			}
			previous = current
		}
		for k, largest := range previous {
			if c.excluded(kind, k+1) != Absent {
				row := c.countTerms(kind, k+1)
				row.add(1, largest)
				row.Upper = float64(k + 1)
				rows = append(rows, row)
			}
		}
	}
	return columns, rows
}

// usefulSizes returns the largest size of set that rules out a further count. As y ≤ 1, the cut of
// a set that rules out nothing new follows from that of a smaller one.
func (c Count) usefulSizes(kind Family) int {
	size := len(c.Items)
	for size > 0 && c.excluded(kind, size) == Absent {
		size--
	}
	return size
}

// takeItem returns the row that makes tau at least the item (or its complement, for backward
// cuts) plus the last of the columns in smaller, if there is one.
func takeItem(kind Family, item, smaller []int, tau int) Row {
	var row Row
	row.add(kind.sign(), item...)
	row.add(-1, tau)
	if len(smaller) > 0 {
		row.add(1, smaller[len(smaller)-1])
	}
	if kind == Backward {
		row.Upper = -1
	}
	return row
}
