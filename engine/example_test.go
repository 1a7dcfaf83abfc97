package engine_test

import (
	"fmt"

	"github.com/dyksim/dyksim/engine"
)

// A reply arrives in time and cancels its timeout.
func Example() {
	var e engine.Engine[string]
	e.After(1*engine.Unit, "request")
	timeout := e.After(5*engine.Unit, "timeout")

	e.RunUntil(10*engine.Unit, func(event string) {
		fmt.Println(e.Now().Units(), event)
		switch event {
		case "request":
			e.After(engine.Unit/2, "reply")
		case "reply":
			e.Cancel(timeout)
		}
	})
	fmt.Println(e.Now().Units(), "end")
	// Output:
	// 1 request
	// 1.5 reply
	// 10 end
}

func ExampleSeed_Stream() {
	seed := engine.Seed{Base: 1}
	first, again, other := seed.Stream("latency", 7), seed.Stream("latency", 7), seed.Stream("latency", 8)
	delay := first.Exponential()
	fmt.Println(delay == again.Exponential(), delay == other.Exponential())
	// Output: true false
}
