package soak

import (
	"context"
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/dyksim/dyksim/events"
	"github.com/dyksim/dyksim/scenarios"
)

// Contacts never end, so these runs are longer than the others. One seed in contactShare is tried.
const contactShare = 4

func TestRandomContactsKeepTheInvariantsAndConverge(t *testing.T) {
	forSomeSeeds(t, generateWithContacts, try)
}

func TestNoDefaultBlowsUpBetweenContacts(t *testing.T) {
	forSomeSeeds(t, generateRareContacts, staysBounded)
}

func forSomeSeeds(t *testing.T, generate func(seed uint64) *draft, try func(context.Context, *draft) error) {
	forEachSeed(t, generate, func(ctx context.Context, d *draft) error {
		if d.IntN(contactShare) > 0 {
			return nil
		}
		return try(ctx, d)
	})
}

// mobileGraph writes the seed and a graph of moving nodes. It widens the radius until all nodes meet in the end, and
// every link has time for several steps in a period. A link that only grazes would strand what is lent or sent to it.
func (d *draft) mobileGraph(seed uint64, radius, period float64) {
	speed := d.between(0.005, 0.03)
	for ; ; radius *= 1.25 {
		text := fmt.Sprintf("seed = %d\n[graph]\nkind = 'mobile'\nnodes = %d\nradius = %v\nspeed = %v\nperiod = %v",
			seed, d.nodes, radius, speed, period)
		if radius > 2 || everyLinkIsUsable(text, period) {
			d.line("%s", text)
			return
		}
	}
}

func everyLinkIsUsable(text string, period float64) bool {
	s, err := scenarios.Parse("soak.toml", []byte(text), ".")
	if err != nil {
		return false
	}
	setup, _ := s.Build()
	world, _ := events.NewWorld(setup.Graph, 1, setup.World)
	algorithm, _ := setup.NewAlgorithm()
	for world.Start(algorithm); world.Step(setup.World.Contacts.Length()) != nil; {
	}
	for edge := range setup.Graph.Edges() {
		if period-world.LinkUsage(edge).Blocked.Units() < 5 {
			return false
		}
	}
	return true
}

func generateWithContacts(seed uint64) *draft {
	d := &draft{Rand: rand.New(rand.NewPCG(seed, 3))}
	d.nodes, d.dim = 2+d.IntN(5), 1+d.IntN(3)
	d.variant = d.pick("rendezvous", "courier", "express", "express", "scheduled", "push")
	d.mobileGraph(seed, d.between(0.3, 0.5), d.between(50, 300))
	d.problem()
	d.algorithm()
	d.compute()
	d.line("[network]\nsensing = %v", d.chance(0.8))
	d.link()
	d.line("[stop]\ntime = 1e7")
	return d
}

// generateRareContacts leaves every parameter of its algorithm at the default, and most of its runs have a
// proximal term.
func generateRareContacts(seed uint64) *draft {
	d := &draft{Rand: rand.New(rand.NewPCG(seed, 4))}
	d.nodes, d.dim = 2+d.IntN(7), 1+d.IntN(3)
	d.mobileGraph(seed, d.between(0.05, 0.3), d.between(100, longRun/2))
	d.line("[problem]\ndim = %d\nanchor = { kind = 'normal', sigma = 2 }", d.dim)
	d.line("lambda = %s", d.pick("0", "0", "0", "0.1", fmt.Sprint(d.nodes)))
	d.smoothFunctions()
	d.line("[algorithm]\n%s", d.pick(
		"protocol = 'rendezvous'", "protocol = 'courier'", "protocol = 'express'", "protocol = 'express'",
		"protocol = 'push'", "name = 'admm'", "name = 'nids'", "name = 'sonata'",
		"name = 'diging'\nmixing = 'live'", "name = 'subgradient'\nmixing = 'live'"))
	d.line("[compute]\ndelay = %s\n[network]", d.delay(1))
	d.link()
	return d
}
