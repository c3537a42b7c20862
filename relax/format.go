package relax

import (
	"bufio"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/exalign/exalign/am"
	"github.com/exalign/exalign/internal/ground/textio"
	"github.com/exalign/exalign/relax/internal/checker"
)

// A certificate is one JSON object, which docs/certify.md describes. It has the lowest version that
// can hold it, so that earlier releases can check it.
const (
	formatName   = "exalign certificate"
	plainVersion = 1
	treeVersion  = 2 // adds the key "branches"
)

// A field is a key of the object, with the means to write and read its value.
type field struct {
	key   string
	write func(*bufio.Writer) error
	read  func(*json.Decoder) error
}

// fields returns those of version 1.
func (c *Certificate) fields(version *int) []field {
	m := &c.multipliers
	return []field{
		oneOf("format", new(formatName), "it is not a certificate of exalign: its format is %#v", formatName),
		oneOf("version", version, "it has format version %d, which this release cannot read", plainVersion, treeVersion),
		scalar("energy", &c.Energy),
		scalar("lower_bound", &c.LowerBound),
		scalar("objective", &c.Objective),
		scalar("lambda", &c.Lambda),
		scalar("lowercase", &c.Lowercase),
		scalar("max_length", &c.MaxLength),
		scalar("corpus_sha256", &c.corpusHash),
		scalar("links_sha256", &c.linksHash),
		list("dictionary", &c.Dictionary, wordPair),
		list("links", &c.links, scalar),
		list("slopes", &m.Slopes, scalar),
		list("reaches", &m.Reaches, scalar),
		list("token_prices", &m.Tokens, numbers[float64]),
		list("link_prices", &m.Links, packed),
	}
}

func (c *Certificate) treeField() field {
	return list("branches", &c.branches, func(key string, node *checker.Node) field { return numbers(key, (*[]int)(node)) })
}

// scalar is a value in its usual JSON form. It cannot be null.
func scalar[T any](key string, value *T) field {
	return field{
		key: key,
		write: func(w *bufio.Writer) error {
			text, err := json.Marshal(value)
			_, _ = w.Write(text) // Flush reports a failure
			return err
		},
		read: func(d *json.Decoder) error {
			present := value
			if err := d.Decode(&present); err != nil || present != nil {
				return err
			}
			return errors.New("a value is null")
		},
	}
}

// oneOf is a scalar with few valid values. The complaint is a format for any other.
func oneOf[T comparable](key string, value *T, complaint string, valid ...T) field {
	f := scalar(key, value)
	return field{key: key, write: f.write, read: func(d *json.Decoder) error {
		if err := f.read(d); err != nil || slices.Contains(valid, *value) {
			return err
		}
		return fmt.Errorf(complaint, *value)
	}}
}

// wordPair is an entry of the dictionary.
func wordPair(key string, entry *am.Entry) field {
	return field{key, scalar(key, entry).write, func(d *json.Decoder) error {
		missing, err := readFields(d, "an entry", []field{scalar("source", &entry.Source), scalar("target", &entry.Target)})
		if err == nil && len(missing) > 0 {
			return missingKey(missing[0])
		}
		return err
	}}
}

// numbers is an array on one line.
func numbers[T int | float64](key string, values *[]T) field {
	if *values == nil {
		*values = []T{} // or it would be written as null
	}
	return field{key, scalar(key, values).write, list(key, values, scalar).read}
}

// packed is a string of little-endian float32 in base64, which takes half the room of decimals.
func packed(key string, values *[]float32) field {
	data := []byte{}
	f := scalar(key, &data)
	return field{
		key: key,
		write: func(w *bufio.Writer) error {
			for _, v := range *values {
				data = binary.LittleEndian.AppendUint32(data, math.Float32bits(v))
			}
			return f.write(w)
		},
		read: func(d *json.Decoder) error {
			if err := f.read(d); err != nil {
				return err
			}
			if len(data)%4 != 0 {
				return fmt.Errorf("%d bytes are not a whole number of prices", len(data))
			}
			*values = make([]float32, len(data)/4)
			_, err := binary.Decode(data, binary.LittleEndian, *values)
			return err
		},
	}
}

// list is an array with a line for each element. It is read and written by element, so that its text is never in memory.
func list[T any](key string, values *[]T, element func(string, *T) field) field {
	return field{
		key: key,
		write: func(w *bufio.Writer) error {
			return writeItems(w, "[", "]", len(*values), func(n int) error {
				value := (*values)[n]
				return element(key, &value).write(w)
			})
		},
		read: func(d *json.Decoder) error {
			var value, zero T
			return readItems(d, '[', func() error {
				value = zero
				err := element(key, &value).read(d)
				*values = append(*values, value)
				return err
			})
		},
	}
}

func writeItems(w *bufio.Writer, opening, closing string, items int, write func(int) error) error {
	fmt.Fprint(w, opening)
	for n := range items {
		if n > 0 {
			fmt.Fprint(w, ",")
		}
		fmt.Fprintln(w)
		if err := write(n); err != nil {
			return err
		}
	}
	if items > 0 {
		fmt.Fprintln(w)
	}
	_, err := w.WriteString(closing)
	return err
}

func readItems(d *json.Decoder, opening json.Delim, read func() error) error {
	token, err := d.Token()
	if err == nil && token != opening {
		err = fmt.Errorf("%q is missing", opening)
	}
	for err == nil && d.More() {
		err = read()
	}
	if err == nil {
		_, err = d.Token()
	}
	return err
}

// Write writes the certificate as JSON.
func (c *Certificate) Write(out io.Writer) error {
	w, fields := bufio.NewWriter(out), c.fields(new(plainVersion))
	if len(c.branches) > 0 {
		fields = append(c.fields(new(treeVersion)), c.treeField())
	}
	err := writeItems(w, "{", "}\n", len(fields), func(n int) error {
		fmt.Fprintf(w, "%q: ", fields[n].key)
		return fields[n].write(w)
	})
	if err != nil {
		return err
	}
	return w.Flush()
}

// ReadCertificate reads what Write wrote, in any layout and order of keys. It checks only the form;
// see Verify. A missing, repeated or unknown key is an error, so no claim can go unchecked.
func ReadCertificate(r io.Reader) (*Certificate, error) {
	c, d, version := &Certificate{}, json.NewDecoder(r), 0
	missing, err := readFields(d, "a certificate", append(c.fields(&version), c.treeField()))
	if err != nil {
		return nil, explain(err, d.InputOffset())
	}
	if len(missing) > 0 && missing[0].key != c.treeField().key {
		return nil, missingKey(missing[0])
	}
	if hasTree := len(missing) == 0; hasTree != (version == treeVersion) {
		return nil, fmt.Errorf("it has format version %d, but the key \"branches\" is in all files of version %d and in no others", version, treeVersion)
	}
	if _, err := d.Token(); !errors.Is(err, io.EOF) {
		return nil, errors.Join(errors.New("the file goes on after the end of the certificate"), err)
	}
	return c, c.checkFields()
}

func missingKey(f field) error { return fmt.Errorf("the key %q is missing", f.key) }

// readFields reads an object that has some of the fields once, and no other key. It takes over the fields, and returns the rest.
func readFields(d *json.Decoder, kind string, missing []field) ([]field, error) {
	err := readItems(d, '{', func() error {
		token, err := d.Token()
		if err != nil {
			return err
		}
		key, _ := token.(string)
		n := slices.IndexFunc(missing, func(f field) bool { return f.key == key })
		if n < 0 {
			return fmt.Errorf("the key %s is repeated, or is not one of %s", textio.Quote(key), kind)
		}
		if err := missing[n].read(d); err != nil {
			return fmt.Errorf("%s: %w", key, err)
		}
		missing = slices.Delete(missing, n, n+1)
		return nil
	})
	return missing, err
}

// explain puts the faults of JSON into a user's words.
func explain(err error, offset int64) error {
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return errors.New("the file is cut off")
	}
	if _, ok := errors.AsType[*json.SyntaxError](err); ok {
		return fmt.Errorf("it is not JSON near byte %d: %w", offset, err)
	}
	if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		return fmt.Errorf("the value before byte %d is of the wrong kind or out of range: %s", offset, textio.Quote(wrong.Value))
	}
	return err
}
