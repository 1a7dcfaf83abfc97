package remark

// NoRecovery is the kind of the warning that a method cannot reach the optimum after a crash.
const NoRecovery Kind = "no_recovery"
