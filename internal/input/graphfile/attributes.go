package graphfile

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/dyksim/dyksim/internal/wording"
)

// describe records a node's attribute, if it is a label, a coordinate or the mark of a group.
func (f *builder) describe(number int32, key, value string) {
	n := &f.nodes[number]
	key, value = strings.ToLower(key), strings.TrimSpace(value)
	if value == "" {
		return
	}
	var coordinate *float64
	switch {
	case key == "isgroup": // yEd's
		n.isGroup = value == "1"
	case key == "label", key == "name" && n.label == n.id:
		n.label = value
	case key == "longitude", key == "lon", key == "lng", key == "long":
		coordinate = &n.globe.X
	case key == "latitude", key == "lat":
		coordinate = &n.globe.Y
	case key == "x":
		coordinate = &n.plane.X
	case key == "y":
		coordinate = &n.plane.Y
	}
	if coordinate == nil {
		return
	}
	if x, err := strconv.ParseFloat(value, 64); err == nil && !math.IsInf(x, 0) {
		*coordinate = x
	} else {
		f.unreadPositions++
	}
}

// positions prefers places on the globe to places in a drawing.
func (f *builder) positions() (positions []Position, geographic bool) {
	if f.unreadPositions > 0 {
		f.Note("ignored %s that could not be read as a number", wording.Counted(f.unreadPositions, "coordinate"))
	}
	positions = f.gather(func(n fileNode) Position { return n.globe })
	if positions == nil {
		return f.gather(func(n fileNode) Position { return n.plane }), false
	}
	offGlobe := slices.IndexFunc(positions, func(p Position) bool { return math.Abs(p.X) > 360 || math.Abs(p.Y) > 90 })
	if offGlobe >= 0 {
		f.Note("the longitude and latitude of node %q are out of range, so no position is treated as geographic",
			f.nodes[offGlobe].label)
	}
	return positions, offGlobe < 0
}

// gather returns nil if no node has both coordinates.
func (f *builder) gather(of func(fileNode) Position) (positions []Position) {
	for i, n := range f.nodes {
		if p := of(n); !math.IsNaN(p.X) && !math.IsNaN(p.Y) {
			if positions == nil {
				positions = slices.Repeat([]Position{nowhere}, len(f.nodes))
			}
			positions[i] = p
		}
	}
	return positions
}
