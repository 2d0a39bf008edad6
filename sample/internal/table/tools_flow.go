package table

// flowTools are flow collectors, whose records have a duration.
var flowTools = []tool{}
