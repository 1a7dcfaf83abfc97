// Package sweepdir manages a sweep's folder. It locks the folder so that only one sweep uses it at a time, removes the
// scratch files of a sweep that was killed, and keeps a backup of whatever it has to replace.
package sweepdir
