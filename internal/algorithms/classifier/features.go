package classifier

import "math"

// The features of a link. Each is computed twice, with each of the link's words as "the word" and
// the other as "the partner", and the two values are added. So no feature favours a language or an
// order of the sides. Saved models depend on their order and their definitions.
const (
	constant = iota

	// What the HMMs say of the link.
	meanPosterior
	logPosterior       // in the direction that explains the word
	squaredLog         // which bends that scale
	logWhenUnsure      // the same under a model of low confidence, whose posteriors are too low
	logOfFunctionWord  // the same for a function word
	logOfFunctionRare  // and for one with a rare partner
	posteriorTimesRate // the word usually has a link
	crowded            // the word explains other words already
	association        // the lexicon's t(word | partner) / u(word)

	// The word has no link yet, and might join the partner.
	freeToContent      // the partner is a content word
	freeToContentAgain // which one direction has counted already
	freeToRare
	freeWhenUnsure
	freeOnLongerSide
	freeToFunction // a function word that goes with this one in the lexicon
	freeBothFunction

	// The partner is linked with a neighbour of the word, so that the two may be a unit.
	beside
	besideWithLog
	besideLongPartner
	besideContentToFunction
	cliticToContent // the neighbour is the one that the word belongs with
	cliticToRare
	cliticToRareContent
	cliticAcrossGap // the next but one is linked, and the word between has no link
	cliticFromBehind

	// The neighbours of the two words are linked with each other.
	onDiagonal
	onAntidiagonal

	// Punctuation.
	bothPunctuation
	punctuationRate
	punctuationOffset

	// Size is the number of features.
	Size
)

// Features are the values of the features, or their weights.
type Features [Size]float32

// An end is one word of a link, with what the pair's posteriors say around it.
type end struct {
	*token
	posterior   float32 // of the link, in the direction that explains this word
	association float32
	// The mean posteriors of the partner's links with the words around this one.
	previous, next, beforePrevious, afterNext float32
	lengthRatio                               float32 // ln of this sentence's length over the other's
}

// A link has what its two ends share.
type link struct {
	posterior              float32 // the mean of the two directions
	diagonal, antidiagonal float32 // the mean posteriors of the links at its corners
	offset                 float32 // the difference between the words' relative positions
	doubt                  float32 // 1 − the model's confidence
}

const (
	// leastPosterior is where the logarithm of a posterior levels off, and logRange scales that logarithm to [0, 1].
	leastPosterior = 1e-3
	logRange       = 7
	// The association of two words is a fifth of the logarithm of their ratio, within these bounds.
	leastAssociation, mostAssociation = -1, 1.6
)

// add adds the features that a link has with w as the word and p as the partner.
func (x *Features) add(l *link, w, p *end) {
	log := 1 + roughLog(w.posterior+leastPosterior)/logRange
	lexical := clamp(roughLog(w.association)/5, leastAssociation, mostAssociation)
	free, word := 1-w.best, 1-w.punctuation
	toContent := free * (1 - p.function)
	neighbours := w.previous + w.next
	host := w.ToNext*w.next + w.ToPrevious*w.previous

	x[constant]++
	x[meanPosterior] += l.posterior
	x[logPosterior] += log
	x[squaredLog] += log * log
	x[logWhenUnsure] += log * l.doubt
	x[logOfFunctionWord] += log * w.function
	x[logOfFunctionRare] += log * w.function * p.rare
	x[posteriorTimesRate] += l.posterior * w.rate
	x[crowded] += l.posterior * clamp(w.fertility-p.posterior, 0, 2)
	x[association] += lexical

	x[freeToContent] += toContent
	x[freeToContentAgain] += toContent * w.posterior
	x[freeWhenUnsure] += toContent * l.doubt
	x[freeToRare] += free * p.rare
	x[freeOnLongerSide] += toContent * w.lengthRatio
	x[freeToFunction] += free * p.function * lexical
	x[freeBothFunction] += free * w.function * (1 - p.best) * p.function

	x[beside] += neighbours * word
	x[besideWithLog] += neighbours * log
	x[besideLongPartner] += neighbours * free * p.length
	x[besideContentToFunction] += (w.previous*w.previousContent + w.next*w.nextContent) * free * p.function * lexical
	x[cliticToContent] += host * toContent * w.function
	x[cliticToRare] += host * p.rare
	x[cliticToRareContent] += host * toContent * p.rare
	x[cliticAcrossGap] += free * (w.ToNext*w.afterNext*w.nextFree + w.ToPrevious*w.beforePrevious*w.previousFree)
	x[cliticFromBehind] += free * w.ToNext * w.previous

	x[onDiagonal] += l.diagonal * word
	x[onAntidiagonal] += l.antidiagonal * word

	x[bothPunctuation] += w.punctuation * p.punctuation
	x[punctuationRate] += w.punctuation * w.rate
	x[punctuationOffset] += w.punctuation * l.offset
}

// roughLog is ln x to within 0.03, for positive x: the bits of a float are nearly its logarithm.
func roughLog(x float32) float32 {
	const one, centring = 127 << 23, 0.043
	return (float32(int32(math.Float32bits(x))-one)/(1<<23) + centring) * math.Ln2
}
