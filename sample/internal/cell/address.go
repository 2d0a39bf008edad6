package cell

import (
	"net/netip"
	"strings"
)

// AddressIn reads an address, with or without a port after a colon or a point.
func AddressIn(cell string) netip.Addr {
	if addr, err := netip.ParseAddr(cell); err == nil {
		return addr
	}
	host := cell[:max(0, strings.LastIndexAny(cell, ".:"))]
	addr, _ := netip.ParseAddr(strings.Trim(host, "[]"))
	return addr
}
