package plots

import (
	"math"
	"testing"

	"github.com/dyksim/dyksim/internal/output/chart"
)

func TestASizeIsANameOrAWidthWithItsUnit(t *testing.T) {
	for size, inches := range map[Size]float64{
		"": 3.4, OneColumn: 3.4, TwoColumns: 7, "2in": 2, "12.7cm": 5, "127 mm": 5, "361.35pt": 5, "14in": 14,
	} {
		o := Options{Size: size}
		width, _ := o.draw(chart.Chart{}).Size()
		if err := o.Validate(); err != nil || math.Abs(width.Points()-72*inches) > 1e-9 {
			t.Errorf("%q gives a width of %v points, want %v inches: %v", size, width, inches, err)
		}
	}
	for _, size := range []Size{"5", "cm", "1.9in", "345mmm", "345cm", "-5in", "NaNin", "Infpt", "12,5cm"} {
		if (Options{Size: size}).Validate() == nil {
			t.Errorf("%q is accepted", size)
		}
	}
}
