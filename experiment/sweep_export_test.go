package experiment

// RunOne lets tests make a sweep's runs go wrong.
var RunOne = &runOne
