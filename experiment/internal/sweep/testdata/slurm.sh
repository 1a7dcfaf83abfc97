#!/bin/sh
# Stands in for sbatch, squeue, scancel and scontrol, by the name it is called by.
# Its state is in the files beside it. A test may set:
#   COMMAND.timeouts  how many of the next calls time out, and do nothing
#   sbatch.unheard    how many queue their job, and then time out
#   reason            why jobs are pending; without one, squeue runs them
#   state             the state of jobs that have a reason, if it is not PENDING
#   partitions, array_limit, submit_limit
# It adds the size of each job to arrays, and each job that it cancels to cancelled.
cd "${0%/*}" || exit
name=${0##*/}

get() { if [ -s "$1" ]; then read -r value <"$1"; else value=$2; fi; }

time_out_by() {
	get "$1" 0
	[ "$value" = 0 ] && return
	echo $((value - 1)) >"$1"
	echo "$name: error: Socket timed out on send/recv operation" >&2
	exit 1
}

time_out_by "$name.timeouts"
case $name in
scontrol)
	get array_limit 1001
	echo "MaxArraySize            = $value"
	;;
sbatch)
	for option; do
		case $option in
		--array=0-*) tasks=$((${option#*0-} + 1)) ;;
		--chdir=*) echo "${option#*=}" >dir ;;
		esac
	done
	get submit_limit 1000
	if [ "$tasks" -gt "$value" ]; then
		echo "sbatch: error: AssocMaxSubmitJobLimit" >&2
		echo "sbatch: error: Batch job submission failed: Job violates accounting/QOS policy (job submit limit, user's size and/or time limits)" >&2
		exit 1
	fi
	echo "$tasks" >>arrays
	job=$(($(wc -l <arrays)))
	cat >"$job.queued"
	time_out_by sbatch.unheard
	echo "$job"
	;;
scancel)
	for job; do
		rm "$job.queued" && echo "$job" >>cancelled
	done
	;;
squeue)
	[ -e arrays ] || exit 0
	get dir ""; dir=$value
	get partitions main; partitions=$value
	get reason ""; reason=$value
	get state PENDING; state=$value
	job=0
	while read -r tasks; do
		job=$((job + 1))
		for task in $(seq 0 $((tasks - 1))); do
			if [ -e $job.queued ] && [ -n "$reason" ]; then
				echo "$job|$state|$partitions|$reason|$dir"
				continue
			fi
			[ -e $job.queued ] && SLURM_ARRAY_TASK_ID=$task sh $job.queued >&2
			[ "$1" = --states=all ] && echo "$job|COMPLETED|$partitions|None|$dir"
		done
		[ -n "$reason" ] || rm -f $job.queued
	done <arrays
	;;
esac
exit 0
