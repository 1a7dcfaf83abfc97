package experiment

// noteCloseCalls adds a note if many messages arrive just as their receiver starts a step, because the run's timing is
// then very sensitive to the latency. With random delays, about 2% of the messages do so by chance.
func (s *simulation) noteCloseCalls() {
	const minFraction, minCount = 0.25, 10
	count, arrivals := s.world.CloseCalls()
	fraction := float64(count) / float64(arrivals)
	if count < minCount || fraction < minFraction {
		return
	}
	s.remarks.Note("close_calls", "The timings are very sensitive to the latency: %.0f%% of the messages arrived "+
		"just as their receiver went from one step to the next, so a latency 1%% shorter or longer may halve or "+
		"double the time. Use random delays to compare methods.", 100*fraction)
}
