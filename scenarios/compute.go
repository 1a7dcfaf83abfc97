package scenarios

import "github.com/dyksim/dyksim/events"

var computeTable = tableKey("compute",
	delayKey("delay", 1),
	tableKey("cost", costKeys(new(events.Cost))...).added(),
	failuresKey,
	listKey("override", nodesKey.required("[0]"), delayKey("delay", 1).required(delayExample)),
	listKey("pause", nodesKey.required("[0]"), fromKey, requiredNumberKey("to", pauseEnd, 100)),
	crashKey, detectKey)

var pauseEnd = bounds{0, largest, "a finite time, 0 or more; to remove a node permanently, use compute.crash"}

func costKeys(cost *events.Cost) []key {
	return []key{
		bind(&cost.Prox, (*section).number, numberKey("prox", positive, 1)),
		bind(&cost.Gradient, (*section).gradientCost, numberKey("gradient", positive, 1).or(`"batch"`)),
		bind(&cost.CheapProx, (*section).number, numberKey("cheap_prox", positive, 0).added()),
	}
}

func (s *section) readCompute(world *events.Config) {
	world.Compute = s.delay("delay")
	if s.has("cost") {
		s.table("cost").readBound(costKeys(&world.Cost))
	}
	s.noteBatch()
	valid := s.watch()
	world.NodeFailures = s.readFailures("failures")
	if valid() && world.NodeFailures != nil && world.NodeFailures.Up.Typical() == 0 {
		s.fail(s.at("failures"), "the up time is always 0, so no node would ever work: make up positive")
	}
	for _, t := range s.tables("override") {
		world.ComputeOverrides = append(world.ComputeOverrides,
			events.ComputeOverride{Nodes: t.nodeList("nodes"), Delay: t.delay("delay")})
	}
	for _, t := range s.tables("pause") {
		pause := events.Pause{Nodes: t.nodeList("nodes")}
		pause.From, pause.To = t.readInterval()
		world.Pauses = append(world.Pauses, pause)
	}
	s.readCrashes(world)
}
