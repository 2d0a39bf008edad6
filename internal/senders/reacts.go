package senders

import (
	"slices"
	"strings"

	"mfq/internal/arrivals"
	"mfq/internal/flows"
)

// A transport is how a flow is carried.
type transport uint8

const (
	unreactive transport = iota
	tcp
	quic
)

// overTCP are Wireshark's names for what TCP carries, less any version.
var overTCP = []string{"TCP", "TLS", "SSL", "HTTP", "SSH", "FTP", "SMB", "SMTP", "IMAP", "POP", "RTMP", "WEBSOCKET", "MQTT", "GRPC", "MYSQL", "PGSQL", "ISCSI", "NFS", "RSYNC"}

// A classifier finds the transport of each tag of a table, once.
type classifier struct {
	table *flows.Table
	named map[flows.Value]transport
}

func newClassifier(table *flows.Table) classifier {
	return classifier{table, map[flows.Value]transport{}}
}

// transport takes UDP on the ports of HTTP/3 for QUIC.
func (c classifier) transport(tag uint32) transport {
	const tcpNumber, udpNumber = 6, 17
	isWeb := func(port uint16) bool { return port == 443 || port == 4433 || port == 8443 }
	switch f := c.table.Flow(tag); {
	case f.Known&flows.NamedProtocol != 0:
		name := c.table.Value(tag, flows.ProtocolField)
		if _, seen := c.named[name]; !seen {
			c.named[name] = transportNamed(strings.ToUpper(c.table.Name(name)))
		}
		return c.named[name]
	case f.Protocol == tcpNumber:
		return tcp
	case f.Protocol == udpNumber && (isWeb(f.SrcPort) || isWeb(f.DstPort)):
		return quic
	}
	return unreactive
}

func transportNamed(name string) transport {
	switch {
	case strings.HasSuffix(name, "QUIC") || name == "HTTP3":
		return quic
	case slices.ContainsFunc(overTCP, func(known string) bool { return strings.HasPrefix(name, known) }):
		return tcp
	}
	return unreactive
}

// Reacts is the share of the work that is in TCP and QUIC flows. Beyond a million packets, it is that of an even sample.
func Reacts(served *arrivals.Trace) float64 {
	const sampled = 1 << 20
	if served == nil || served.Flows == nil || served.Noun == "requests" {
		return 0
	}
	kinds, reader := newClassifier(served.Flows), served.Reader()
	reacts := make([]float32, served.Flows.Len()) // 0 until it is known, and then 1 more than the answer
	var reacting, all float64
	read := 0
	for from, to := range served.Stretches() {
		if float64(read)*float64(served.Len()) > sampled*float64(from) {
			continue
		}
		read += to - from
		for some := range reader.Arrivals(from, to) {
			for _, a := range some {
				if reacts[a.Tag] == 0 {
					reacts[a.Tag] = 1 + float32(min(1, kinds.transport(a.Tag)))
				}
				reacting += a.Size * float64(reacts[a.Tag]-1)
				all += a.Size
			}
		}
	}
	if all == 0 {
		return 0
	}
	return reacting / all
}
