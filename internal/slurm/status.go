package slurm

import (
	"fmt"
	"regexp"
	"strings"
)

// Status is what the queue holds at one time.
type Status struct {
	Jobs []string
	// Started, Pending and Held count tasks. A held task does not start until somebody releases it.
	Started, Pending, Held int
	// Reason is Slurm's reason code for why tasks are pending, if it has one yet.
	Reason string
	// Hold is the state or reason code of the tasks that are held.
	Hold string

	// heldJobs are the jobs that have a held task.
	heldJobs []string
	// fix is advice for the user. It is set only if no task has started and none ever can.
	fix string
}

func statusOf(tasks []task) Status {
	s, blocked := Status{Jobs: jobsOf(tasks)}, 0
	var held []task
	for _, t := range tasks {
		if hold := t.hold(); hold != "" {
			s.Hold, held = hold, append(held, t)
			continue
		}
		if t.state != "PENDING" && t.state != "REQUEUED" {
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
	s.Held, s.heldJobs = len(held), jobsOf(held)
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
	if s.Held > 0 {
		who := "you run"
		if s.Hold == "JobHeldAdmin" {
			who = "an administrator runs"
		}
		text += fmt.Sprintf(", %d held (%s); the held tasks will not start until %s scontrol release %s",
			s.Held, s.Hold, who, strings.Join(s.heldJobs, ","))
	}
	if s.Reason == "PartitionNodeLimit" {
		text += "; either the partition's nodes are down for now, or the job requests a number of nodes that it " +
			"does not allow: check with sinfo, and then wait, or press Ctrl-C and change --nodes or --partition"
	}
	return text
}

// heldReason matches codes such as JobHeldUser and JobHoldMaxRequeue, and "launch failed requeued held".
var heldReason = regexp.MustCompile(`^JobH[eo]ld|requeued.* held`)

// hold returns the state or reason code that says that a task is held, and "" if it is not.
func (t task) hold() string {
	switch {
	case t.state == "REQUEUE_HOLD" || t.state == "RESV_DEL_HOLD" || t.state == "SPECIAL_EXIT":
		return t.state
	case t.state == "PENDING" && heldReason.MatchString(t.reason):
		return t.reason
	}
	return ""
}

// permanentReasons are the reason codes that are caused by what a job requests, so waiting does not help. Limits per
// user, account or group are not among them, because they clear as other jobs end. Nor is PartitionNodeLimit, which
// Slurm also gives while nodes are down.
var permanentReasons = []struct {
	reason *regexp.Regexp
	fix    string
}{
	{regexp.MustCompile(`^PartitionTimeLimit$|MaxWallDurationPerJob`),
		"request less --time, or another --partition or --qos"},
	{regexp.MustCompile(`^(Partition(Config|MinNodes|MaxNodes)|BadConstraints|MaxMemPerLimit)$` +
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
