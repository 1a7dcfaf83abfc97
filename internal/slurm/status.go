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
	// Reason is Slurm's reason code for why tasks are pending, if it has one yet.
	Reason string

	// fix is advice for the user. It is set only if no task has started and none ever can.
	fix string
}

func statusOf(tasks []task) Status {
	s, blocked := Status{Jobs: jobsOf(tasks)}, 0
	for _, t := range tasks {
		if t.state != "PENDING" {
			s.Started++
			continue
		}
		s.Pending++
		if t.reason != "None" {
			s.Reason = t.reason
		}
		if t.fix() != "" {
			blocked++
		}
	}
	if blocked > 0 && blocked == len(tasks) {
		s.fix = tasks[blocked-1].fix()
	}
	return s
}

// Name returns a phrase such as "Slurm job 12 and 13".
func (s Status) Name() string { return "Slurm job " + strings.Join(s.Jobs, " and ") }

func (s Status) String() string {
	text := fmt.Sprintf("tasks of %s: %d running, %d pending", s.Name(), s.Started, s.Pending)
	if s.Reason != "" {
		text += " (" + s.Reason + ")"
	}
	return text
}

// permanentReasons are the reason codes that are caused by what a job requests, so waiting does not help. Limits per
// user, account or group are not among them, because they clear as other jobs end.
var permanentReasons = []struct {
	reason *regexp.Regexp
	fix    string
}{
	{regexp.MustCompile(`^PartitionTimeLimit$|MaxWallDurationPerJob`),
		"request less --time, or another --partition or --qos"},
	{regexp.MustCompile(`^(Partition(NodeLimit|Config|MinNodes|MaxNodes)|BadConstraints|MaxMemPerLimit)$` +
		`|^(QOS|Assoc)Max\w+Per(Job|Node)|^QOSMin`),
		"request CPUs, memory and nodes within the limits, or another --partition or --qos"},
	{regexp.MustCompile(`^(Invalid(Account|QOS)|(Account|QOS)NotAllowed)$`),
		"give an --account and a --qos that the partition allows"},
	{regexp.MustCompile(`^DependencyNeverSatisfied$`), "remove the --dependency"},
}

// fix returns advice for a task that can never start, and "" for any other.
func (t task) fix() string {
	// With several partitions, the reason is that of the one last tried.
	if strings.Contains(t.partitions, ",") {
		return ""
	}
	for _, permanent := range permanentReasons {
		if permanent.reason.MatchString(t.reason) {
			return permanent.fix
		}
	}
	return ""
}
