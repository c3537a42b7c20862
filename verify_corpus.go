package exalign

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/exalign/exalign/am"
	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/ground/textio"
	"github.com/exalign/exalign/relax"
)

// verifyCorpusBound checks a certificate from Certify, given its unzipped content.
func (o VerifyOptions) verifyCorpusBound(ctx context.Context, content io.Reader) (VerifyResult, error) {
	tell(o.Progress, Progress{Stage: "reading"})
	// The reader of lines will not do, because a tool that rewrites JSON may put all of it on one.
	certificate, err := relax.ReadCertificate(transform.NewReader(content, unicode.BOMOverride(transform.Nop)))
	if err == nil {
		err = o.compareSettings(certificate)
	}
	if err != nil {
		return VerifyResult{}, o.invalid(err)
	}
	free := freePairs{o.Dictionary, o.DictionaryEncoding, o.Warn}
	entries, err := free.read(ctx)
	if err != nil {
		return VerifyResult{}, err
	}
	source := o.Text
	source.Lowercase, source.MaxLength = certificate.Lowercase, cmp.Or(source.MaxLength, certificate.MaxLength)
	text, err := source.read(ctx, o.Warn)
	if err != nil {
		return VerifyResult{}, err
	}

	tell(o.Progress, Progress{Stage: "checking the bound"})
	verdict, err := certificate.Verify(ctx, text, o.Threads)
	// Limits are compared by the pairs that they skip, since a certificate may record any limit that skips the same ones.
	if errors.Is(err, relax.ErrOtherCorpus) && source.MaxLength != certificate.MaxLength {
		err = fmt.Errorf("%w\nit was made with option MaxLength %d, not %d", err, certificate.MaxLength, source.MaxLength)
	}
	certified := entriesThatApply(certificate.Dictionary, text)
	if err == nil && o.Dictionary != "" {
		if len(entries) > 0 { // an empty file is meant, and needs no warning
			entries = free.adapt(entries, text)
		}
		err = compareDictionaries(certified, entriesThatApply(entries, text))
	}
	if err != nil {
		return VerifyResult{}, o.invalid(err)
	}
	bound := &CorpusBound{
		Energy: verdict.Energy, Objective: certificate.Objective, Lambda: certificate.Lambda,
		DictionaryEntries: len(certified), Lowercase: certificate.Lowercase, MaxLength: source.MaxLength,
	}
	bound.setBound(verdict.LowerBound, verdict.Optimal)
	return VerifyResult{Valid: true, CorpusBound: bound, Pairs: text.Len(), Skipped: text.Skipped().Empty + text.Skipped().Long}, nil
}

// compareSettings refuses a certificate that disagrees with an option.
func (o VerifyOptions) compareSettings(c *relax.Certificate) error {
	switch {
	case o.Lambda != nil && *o.Lambda != c.Lambda:
		return fmt.Errorf("it is for lambda %g, not %g", c.Lambda, *o.Lambda)
	case o.Objective != "" && o.Objective != c.Objective:
		return fmt.Errorf("it is for the objective %s, not %s", c.Objective, o.Objective)
	case c.Lowercase && o.Lowercase != nil && !*o.Lowercase:
		return errors.New("it is for the text in lower case, but option Lowercase is false")
	case !c.Lowercase && (o.Text.Lowercase || o.Lowercase != nil && *o.Lowercase):
		return errors.New("it is for the text with its case kept, but option Lowercase is set")
	}
	return nil
}

// entriesThatApply returns the entries whose two words both occur in the text, sorted and each once.
func entriesThatApply(entries []am.Entry, text *corpus.Corpus) []am.Entry {
	entries = slices.DeleteFunc(slices.Clone(entries), func(entry am.Entry) bool {
		_, hasSource := text.Source().Lookup(entry.Source)
		_, hasTarget := text.Target().Lookup(entry.Target)
		return !hasSource || !hasTarget
	})
	slices.SortFunc(entries, compareEntries)
	return slices.Compact(entries)
}

func compareEntries(a, b am.Entry) int {
	return cmp.Or(cmp.Compare(a.Source, b.Source), cmp.Compare(a.Target, b.Target))
}

// compareDictionaries names an entry that only one of two sorted dictionaries has, if there is one.
func compareDictionaries(certified, given []am.Entry) error {
	for _, entry := range certified {
		if _, found := slices.BinarySearchFunc(given, entry, compareEntries); !found {
			return fmt.Errorf("its dictionary has the pair %s %s, which option Dictionary lacks", textio.Quote(entry.Source), textio.Quote(entry.Target))
		}
	}
	for _, entry := range given {
		if _, found := slices.BinarySearchFunc(certified, entry, compareEntries); !found {
			return fmt.Errorf("its dictionary lacks the pair %s %s, which option Dictionary has", textio.Quote(entry.Source), textio.Quote(entry.Target))
		}
	}
	return nil
}
