package cuts

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"testing"
)

// randomCount returns a count with sums among its items, absent values and a cap, and its number of columns.
func randomCount(rng *rand.Rand) (c Count, columns int) {
	for range 1 + rng.IntN(6) {
		item := make([]int, 1+rng.IntN(2))
		for n := range item {
			item[n] = columns
			columns++
		}
		c.Items = append(c.Items, item)
	}
	for value := range len(c.Items) + 1 - rng.IntN(2) {
		if value > 0 && rng.IntN(6) == 0 {
			c.Values = append(c.Values, Absent)
			continue
		}
		c.Values = append(c.Values, columns)
		columns++
	}
	return c, columns
}

// randomPoint returns a point in which no item exceeds 1 and the z sum to 1.
func randomPoint(rng *rand.Rand, c Count, columns int) []float64 {
	x := make([]float64, columns)
	for _, item := range c.Items {
		y := min(1, max(0, 1.6*rng.Float64()-0.3))
		for _, column := range item {
			x[column] = y / float64(len(item))
		}
	}
	for range 4 {
		column := c.Values[rng.IntN(len(c.Values))]
		if column == Absent {
			column = c.Values[0]
		}
		x[column] += 0.25
	}
	return x
}

func violation(r Row, x []float64) float64 {
	sum := -r.Upper
	for n, column := range r.Columns {
		sum += r.Coefficients[n] * x[column]
	}
	return sum
}

// enumerate returns the largest violation over all sets, straight from the definition.
func enumerate(c Count, kind Family, x []float64) float64 {
	worst := 0.0
	for set := uint(1); set < 1<<len(c.Items); set++ {
		size, y, z := bits.OnesCount(set), 0.0, 0.0
		for i, item := range c.Items {
			for _, column := range item {
				y += float64(set>>i&1) * x[column]
			}
		}
		for value, column := range c.Values {
			if column != Absent && (kind == Forward && value < size || kind == Backward && value > len(c.Items)-size) {
				z += x[column]
			}
		}
		if kind == Forward {
			worst = max(worst, y+z-float64(size))
		} else {
			worst = max(worst, z-y)
		}
	}
	return worst
}

// polynomialViolation gives each new column the least value that its rows allow, and returns the
// largest violation that remains.
func polynomialViolation(c Count, family Family, x []float64) float64 {
	first := len(x)
	columns, rows := c.Polynomial(first, family)
	x = append(x[:first:first], make([]float64, columns)...)
	worst := 0.0
	for _, r := range rows {
		for n, column := range r.Columns {
			if column >= first && r.Coefficients[n] < 0 {
				x[column] += max(0, violation(r, x))
			}
		}
	}
	for _, r := range rows {
		worst = max(worst, violation(r, x))
	}
	return worst
}

func TestSeparationAndPolynomialFormMatchEnumeration(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	violated := 0
	const trials = 2000
	for range trials {
		c, columns := randomCount(rng)
		x := randomPoint(rng, c, columns)
		for _, kind := range Both.kinds() {
			want, got := enumerate(c, kind, x), 0.0
			for _, r := range c.Separate(x, kind) {
				got = violation(r, x)
				violated++
			}
			if math.Abs(got-want) > MinViolation {
				t.Fatalf("kind %d of %v at %v: separation finds %g, enumeration %g", kind, c, x, got, want)
			}
			if got := polynomialViolation(c, kind, x); math.Abs(got-want) > 1e-9 {
				t.Fatalf("kind %d of %v at %v: the polynomial form is off by %g, the cuts by %g", kind, c, x, got, want)
			}
		}
	}
	if violated < trials/4 || violated > 7*trials/4 {
		t.Errorf("%d of %d points were cut off: the test needs both outcomes", violated, 2*trials)
	}
}

func TestNoCutRemovesAnIntegerPoint(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for range 300 {
		c, columns := randomCount(rng)
		var rows []Row
		for range 10 {
			rows = append(rows, c.Separate(randomPoint(rng, c, columns), Both)...)
		}
		for set := range uint(1) << len(c.Items) {
			count := bits.OnesCount(set)
			if count >= len(c.Values) || c.Values[count] == Absent {
				continue
			}
			x := make([]float64, columns)
			x[c.Values[count]] = 1
			for i, item := range c.Items {
				x[item[rng.IntN(len(item))]] = float64(set >> i & 1)
			}
			for _, r := range rows {
				if violation(r, x) > 0 {
					t.Fatalf("the cut %v of %v removes %v", r, c, x)
				}
			}
			if polynomialViolation(c, Both, x) > 0 {
				t.Fatalf("the polynomial form of %v removes %v", c, x)
			}
		}
	}
}
