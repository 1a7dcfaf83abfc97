package experiment

func (s *simulation) distortionNotes() []string {
	if s.world.Distortion() == 0 {
		return nil
	}
	return []string{"Values arrived changed, by network.quantize or network.noise, so the error may settle at a floor or drift, " +
		"even after it has met a tolerance."}
}
