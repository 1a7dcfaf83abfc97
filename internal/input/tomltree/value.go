package tomltree

import (
	"math"
	"slices"
)

// Kind is the type of a Value.
type Kind uint8

// The kinds. Dates and times are read as strings.
const (
	String Kind = iota
	Integer
	Float
	Bool
	Array
	Table
)

// Value is one node of a tree. Trees share nodes, so a Value is not changed
// once it is in use: With and Without return copies.
type Value struct {
	Kind Kind
	// Block says that a table is written under a [header], or that the tables of
	// an array each are under a [[header]].
	Block bool
	// headed says that the parser has seen this table's own header.
	headed bool
	// Line counts from 1. Callers may give other numbers a meaning of their own.
	Line int32
	bits uint64
	// Key is the value's name in its table.
	Key string
	// Text is the content of a String.
	Text string
	// Items are the elements of an Array or the members of a Table, in order.
	Items []*Value
}

// NewString returns a String.
func NewString(s string) *Value { return &Value{Kind: String, Text: s} }

// NewInteger returns an Integer.
func NewInteger(n int64) *Value { return &Value{Kind: Integer, bits: uint64(n)} }

// NewFloat returns a Float.
func NewFloat(x float64) *Value { return &Value{Kind: Float, bits: math.Float64bits(x)} }

// NewBool returns a Bool.
func NewBool(b bool) *Value {
	if b {
		return &Value{Kind: Bool, bits: 1}
	}
	return &Value{Kind: Bool}
}

// Is reports whether v exists and is of the kind.
func (v *Value) Is(kind Kind) bool { return v != nil && v.Kind == kind }

// True reports whether v is the Bool true.
func (v *Value) True() bool { return v.Is(Bool) && v.bits == 1 }

// Number returns the value of an Integer or a Float.
func (v *Value) Number() (x float64, ok bool) {
	if v.Is(Integer) {
		return float64(int64(v.bits)), true
	}
	if v.Is(Float) {
		return math.Float64frombits(v.bits), true
	}
	return 0, false
}

// exactIntegers bounds the floats that stand for one integer and no other.
const exactIntegers = 1 << 53

// Whole returns the value of an Integer, or of a Float such as 1e3 that is one.
func (v *Value) Whole() (n int64, ok bool) {
	if v.Is(Integer) {
		return int64(v.bits), true
	}
	if x, ok := v.Number(); ok && x == math.Trunc(x) && math.Abs(x) < exactIntegers {
		return int64(x), true
	}
	return 0, false
}

// Get returns a table's member, or nil if there is no such table or member.
func (v *Value) Get(key string) *Value {
	if i := v.find(key); i >= 0 {
		return v.Items[i]
	}
	return nil
}

func (v *Value) find(key string) int {
	if !v.Is(Table) {
		return -1
	}
	return slices.IndexFunc(v.Items, func(member *Value) bool { return member.Key == key })
}

// Named returns v under another key.
func (v *Value) Named(key string) *Value {
	named := *v
	named.Key = key
	return &named
}

// Clone returns a copy of v whose list of Items may be changed.
func (v *Value) Clone() *Value {
	clone := *v
	clone.Items = slices.Clone(v.Items)
	return &clone
}

// With returns the table with a member added or replaced.
func (v *Value) With(key string, member *Value) *Value {
	table := v.Clone()
	if i := v.find(key); i >= 0 {
		table.Items[i] = member.Named(key)
	} else {
		table.Items = append(table.Items, member.Named(key))
	}
	return table
}

// Without returns the table without the members that drop selects.
func (v *Value) Without(drop func(member *Value) bool) *Value {
	table := v.Clone()
	table.Items = slices.DeleteFunc(table.Items, drop)
	return table
}
