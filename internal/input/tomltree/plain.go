package tomltree

import (
	"slices"
	"strings"
)

// Plain writes a value for a legend or a table:
//
//	{ name = "dykstra", protocol = "courier" }  →  dykstra, courier
//	{ kind = "exponential", mean = 2 }          →  exponential, mean 2
func (v *Value) Plain() string {
	switch {
	case v.Is(String):
		return v.Text
	case v.Is(Array) && slices.ContainsFunc(v.Items, func(item *Value) bool { return item.Is(Table) }):
		var items []string
		for _, item := range v.Items {
			items = append(items, item.Plain())
		}
		return strings.Join(items, "; ")
	case v.Is(Array) && len(v.Items) == 0:
		return "none"
	case v.Is(Table) && len(v.Items) == 0:
		return "default"
	case !v.Is(Table):
		return v.Inline()
	}
	var heads, rest []string
	for _, member := range v.Items {
		switch text := member.Plain(); {
		case member.Key == "name" || member.Key == "kind":
			heads = append(heads, text)
		case text == "tune" || member.Get("tune") != nil:
			rest = append(rest, "tuned "+Words(member.Key))
		case member.Is(String):
			rest = append(rest, text)
		case member.Is(Table):
			rest = append(rest, Words(member.Key)+" ("+text+")")
		default:
			rest = append(rest, Words(member.Key)+" "+text)
		}
	}
	return strings.Join(append(heads, rest...), ", ")
}

// Words turns a key such as network.coordinate_loss into words.
func Words(key string) string { return strings.NewReplacer(".", " ", "_", " ").Replace(key) }

// Word returns the named value that a string stands for, such as objective_gap for "Objective gap".
func (v *Value) Word() string {
	return strings.NewReplacer("-", "_", " ", "_").Replace(strings.ToLower(strings.TrimSpace(v.Text)))
}

// ParseLoosely is like ParseValue, but treats text that is not a TOML value as a string without quotes.
func ParseLoosely(text string) *Value {
	if v, err := ParseValue(text, 0); err == nil {
		return v
	}
	return NewString(text)
}
