package table

import "mfq/sample/internal/slots"

// hostTools report on one machine's interfaces.
var hostTools = []tool{
	{
		name: "sadf", columns: []string{"timestamp", "IFACE", "rxkB/s"},
		time: "timestamp", values: []string{"rxkB/s", "txkB/s"}, kind: slots.Rate, unit: "KiB/s",
		series: []string{"hostname", "IFACE"}, without: []string{"IFACE=lo"},
	},
}
