package experiment

// noteCloseCalls tells of a run whose timings hang on messages that just make, or just
// miss, a step. With random delays about 2% of the messages do so, by chance.
func (s *simulation) noteCloseCalls() {
	const leastShare, leastCount = 0.25, 10
	count, arrivals := s.world.CloseCalls()
	share := float64(count) / float64(arrivals)
	if count < leastCount || share < leastShare {
		return
	}
	s.remarks.Note("close_calls", "The timings are on an edge: %.0f%% of the messages arrived just as their receiver went from one step to the next, "+
		"so a latency 1%% shorter or longer may halve or double the time. Use random delays to compare methods.", 100*share)
}
