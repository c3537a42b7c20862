// Package certificate writes and reads the file that holds an audit's proofs. docs/proofs.md defines its format:
// a line with its name and version, a line of settings, a record for each pair, and a checksum.
// Both ends stream. Package checker judges what a record says.
package certificate

// Name begins the first line of every audit certificate. The version follows it.
const Name = "exalign audit certificate "

// version is the format that this package writes.
const version = 1

const (
	// maxLineBytes limits each of the two first lines.
	maxLineBytes = 1 << 12
	// MaxRecordBytes limits the proof of one pair, and so the memory of a reader. It holds
	// some 200,000 leaves of 30 words, which is minutes of search.
	MaxRecordBytes = 32 << 20
	// grid is the unit in which multipliers are stored. Rounding one moves a bound by less than 1e-8,
	// and a multiplier within ±256 takes five bytes.
	grid = 0x1p-26
)

// The values of Settings.Source.
const (
	GIZA  = "giza"
	Model = "model"
)

// Settings are all that shapes the audited problems, apart from the files of the run, or the model and its text.
type Settings struct {
	// Source is GIZA or Model.
	Source string `json:"source"`
	// IBM is 3 or 4.
	IBM int `json:"ibm"`
	// Direction is "forward", "reverse" or "both". One run is "forward", and two are "both".
	Direction string `json:"direction"`
	// CapNull says that NULL was held to the links that the climber could reach.
	CapNull bool `json:"cap_null"`
	// First, if positive, is the number of the last pair that the audit took.
	First int `json:"first"`
	// MaxLength is the most words on a side of a pair that was not skipped.
	MaxLength int `json:"max_length"`
	// Pegging says that the audited links were climbed with pegging by the audit itself.
	Pegging bool `json:"pegging"`

	// Iteration is the run's iteration, or 0 for the one that the audit chooses.
	Iteration int `json:"iteration,omitempty"`
	// Tables says which of the run's tables were used.
	Tables string `json:"tables,omitempty"`
	// P1, if positive, replaced the run's probability of a NULL link.
	P1 float64 `json:"p1,omitempty"`

	// Rules names the climber's rules under a model.
	Rules string `json:"rules,omitempty"`
	// Lowercase, Tokenize, Subwords, Columns and Header say how the text was read.
	Lowercase bool   `json:"lowercase,omitempty"`
	Tokenize  bool   `json:"tokenize,omitempty"`
	Subwords  string `json:"subwords,omitempty"`
	Columns   string `json:"columns,omitempty"`
	Header    bool   `json:"header,omitempty"`
}
