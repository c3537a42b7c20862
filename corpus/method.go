package corpus

import (
	"fmt"
	"slices"
	"strings"
)

// A Method is a way to combine the links of the two directions.
type Method int

// The methods of Och and Ney (2003) and of Koehn, Och and Marcu (2003).
const (
	// Intersect keeps the links of both directions.
	Intersect Method = iota
	// Union keeps the links of either direction.
	Union
	// GrowDiag adds to the intersection each link of the union that touches a kept link, at a side
	// or a corner, and has a word without a link, until there is no such link.
	GrowDiag
	// GrowDiagFinal then adds each forward link, and then each reverse link, that has a word without a link.
	GrowDiagFinal
	// GrowDiagFinalAnd adds those only if both words are without a link.
	GrowDiagFinalAnd
	// SymalGrowDiag and the next two are the three growing methods with the links tried in the order
	// of Moses' symal. The others try them as fast_align's atools does.
	SymalGrowDiag
	SymalGrowDiagFinal
	SymalGrowDiagFinalAnd
)

var methodNames = [...]string{
	"intersect", "union", "grow-diag", "grow-diag-final", "grow-diag-final-and",
	"symal-grow-diag", "symal-grow-diag-final", "symal-grow-diag-final-and",
}

// ParseMethod returns the method with a name such as "grow-diag-final-and".
func ParseMethod(name string) (Method, error) {
	k := slices.Index(methodNames[:], name)
	if k < 0 {
		return 0, fmt.Errorf("unknown method %q; choose from %s", name, strings.Join(methodNames[:], ", "))
	}
	return Method(k), nil
}

// String returns the name that ParseMethod takes.
func (m Method) String() string {
	if m < 0 || int(m) >= len(methodNames) {
		return fmt.Sprintf("Method(%d)", int(m))
	}
	return methodNames[m]
}
