package table

// loadTools are load generators, servers and simulators.
var loadTools = []tool{}
