package events

// loss is how much of what is sent a setting loses. Of several, the greatest counts.
type loss uint8

const (
	losesNothing loss = iota
	mayLose
	losesAll // sooner or later, and from then on
)

// lossRule says what one field of a [Link] or [Config] loses. Every field has
// one, and a test fails for a field that has not.
type lossRule[T any] struct {
	field string
	loss  func(*T) loss
}

func greatestLoss[T any](rules []lossRule[T], settings *T) loss {
	greatest := losesNothing
	for _, r := range rules {
		greatest = max(greatest, r.loss(settings))
	}
	return greatest
}

func harmless[T any](*T) loss { return losesNothing }

func lossIf(some, all bool) loss {
	switch {
	case all:
		return losesAll
	case some:
		return mayLose
	}
	return losesNothing
}

// Lossless reports whether no fault that loses messages or values is set, even
// one that never strikes. All then arrives, if senders heed [Node.Sending].
func (c *Config) Lossless() bool { return greatestLoss(configLosses, c) == losesNothing }

// LosesEverything reports whether the link, sooner or later, delivers no more.
func (l *Link) LosesEverything() bool { return greatestLoss(linkLosses, l) == losesAll }

func (l *Link) lossy() bool { return greatestLoss(linkLosses, l) != losesNothing }

func (o LinkOverride) lossy() bool { return o.Link.lossy() }
