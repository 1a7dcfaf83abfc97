package table

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/dyksim/dyksim/internal/wording"
)

// pingReply matches a reply in the log of ping on Unix or Windows, and captures
// the = or < and the milliseconds.
var pingReply = regexp.MustCompile(`(?m)^(?:\[[\d.]+\] )?(?:\d+ bytes|Reply) from .*\btime([=<])(\d+(?:[.,]\d+)?) ?ms`)

// pingRemark matches what ping prints besides replies: its title, losses and statistics.
var pingRemark = regexp.MustCompile(`(?i)^\s*$|^\s*#|ping|packets|min/avg|minimum|round trip` +
	`|time ?out|timed out|unreachable|no answer|exceeded|^\^C`)

func isPingLog(text string) bool { return pingReply.MatchString(text[:min(len(text), 1<<16)]) }

func readPingLog(text string, o Options) (*Samples, error) {
	samples, number := new(Samples), 0
	for line := range strings.Lines(text) {
		number++
		reply := pingReply.FindStringSubmatch(line)
		switch {
		case reply == nil && pingRemark.MatchString(line):
			continue
		case reply == nil:
			return nil, fmt.Errorf("line %d is not a ping reply like the other lines: "+
				"fix it, or start it with # to make it a comment", number)
		case reply[1] == "<":
			return nil, fmt.Errorf("line %d gives only an upper bound, time<%sms: replace it with a time, as in time=0.5ms",
				number, reply[2])
		}
		x, ok := parsePlain(strings.Replace(reply[2], ",", ".", 1))
		if !ok {
			return nil, fmt.Errorf("line %d: the time is too large: fix it", number)
		}
		samples.Values = append(samples.Values, x)
	}
	samples.Summary = "a ping log; " + wording.Counted(len(samples.Values), "time")
	samples.Note("the delays are ping's round-trip times, in milliseconds")
	if len(o.Columns)+len(o.Drop) > 0 {
		samples.Doubt(KeyIgnored, "`columns` and `drop_columns` have no effect on a ping log: remove them")
	}
	return samples, nil
}
