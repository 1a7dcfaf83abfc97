package slurm

import (
	"fmt"
	"regexp"
	"strings"
)

// Status is what the queue holds at one time.
type Status struct {
	Jobs []string
	// Started and Pending count tasks.
	Started, Pending int
	// Reason is Slurm's word for why tasks are pending, if it has one yet.
	Reason string

	// mend is set if no task has started, and none ever can.
	mend string
}

func statusOf(tasks []task) Status {
	s, hopeless := Status{Jobs: jobsOf(tasks)}, 0
	for _, t := range tasks {
		if t.state != "PENDING" {
			s.Started++
			continue
		}
		s.Pending++
		if t.reason != "None" {
			s.Reason = t.reason
		}
		if t.mend() != "" {
			hopeless++
		}
	}
	if hopeless > 0 && hopeless == len(tasks) {
		s.mend = tasks[hopeless-1].mend()
	}
	return s
}

// Name names the jobs.
func (s Status) Name() string { return "Slurm job " + strings.Join(s.Jobs, " and ") }

func (s Status) String() string {
	text := fmt.Sprintf("tasks of %s: %d running, %d pending", s.Name(), s.Started, s.Pending)
	if s.Reason != "" {
		text += " (" + s.Reason + ")"
	}
	return text
}

// deadEnds are the reasons that lie in what a job asks for, so that waiting does not
// help. Limits per user, account or group are not: they clear as other jobs end.
var deadEnds = []struct {
	reason *regexp.Regexp
	mend   string
}{
	{regexp.MustCompile(`^PartitionTimeLimit$|MaxWallDurationPerJob`), "ask for less --time, or for another --partition or --qos"},
	{regexp.MustCompile(`^(Partition(NodeLimit|Config|MinNodes|MaxNodes)|BadConstraints|MaxMemPerLimit)$|^(QOS|Assoc)Max\w+Per(Job|Node)|^QOSMin`),
		"ask for CPUs, memory and nodes within the limits, or for another --partition or --qos"},
	{regexp.MustCompile(`^(Invalid(Account|QOS)|(Account|QOS)NotAllowed)$`), "give an --account and a --qos that the partition allows"},
	{regexp.MustCompile(`^DependencyNeverSatisfied$`), "remove the --dependency"},
}

// mend is empty if the task may yet start.
func (t task) mend() string {
	// With several partitions, the reason is that of the one last tried.
	if strings.Contains(t.partitions, ",") {
		return ""
	}
	for _, end := range deadEnds {
		if end.reason.MatchString(t.reason) {
			return end.mend
		}
	}
	return ""
}
