//go:build linux

package main

import (
	"encoding/binary"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"time"
	"unsafe"

	"golang.org/x/sync/errgroup"
	"golang.org/x/sys/unix"
)

const socketBuffer = 64 << 20

// A packet is UDP, with the size of its frame. It gains the times at which it was sent and received, if it was.
type packet struct {
	at             time.Duration
	from, to       netip.AddrPort
	size           int
	sent, received time.Time
}

// makeLink gives eth0 a peer that has no address, so that nothing answers.
func makeLink() error {
	return runAll(
		"ip link add name eth0 type veth peer name eth1",
		"ip link set dev eth0 addrgenmode none",
		"ip link set dev eth1 addrgenmode none",
		"ip link set dev eth0 up",
		"ip link set dev eth1 up",
		"ip address add 192.0.2.1/24 dev eth0",
		"ip address add 2001:db8::1/64 dev eth0 nodad",
		"ip neighbour add 192.0.2.2 lladdr 02:00:00:00:00:02 dev eth0",
		"ip neighbour add 2001:db8::2 lladdr 02:00:00:00:00:02 dev eth0",
	)
}

// play sends packets out of eth0 while some tc lines hold.
func play(packets []packet, lines []string) error {
	if err := runAll(lines...); err != nil {
		return err
	}
	tap, err := openTap()
	if err != nil {
		return err
	}
	defer unix.Close(tap)
	var g errgroup.Group
	g.Go(func() error { return receive(tap, packets) })
	err = send(packets)
	return errors.Join(err, g.Wait(), runAll("tc qdisc del dev eth0 root"))
}

func openTap() (int, error) {
	peer, err := net.InterfaceByName("eth1")
	if err != nil {
		return 0, err
	}
	fd, err := unix.Socket(unix.AF_PACKET, unix.SOCK_RAW|unix.SOCK_CLOEXEC, 0)
	if err != nil {
		return 0, err
	}
	all := binary.NativeEndian.Uint16([]byte{0, unix.ETH_P_ALL})
	return fd, errors.Join(
		unix.SetsockoptInt(fd, unix.SOL_SOCKET, unix.SO_RCVBUFFORCE, socketBuffer),
		unix.SetsockoptInt(fd, unix.SOL_SOCKET, unix.SO_TIMESTAMPNS, 1),
		unix.SetsockoptTimeval(fd, unix.SOL_SOCKET, unix.SO_RCVTIMEO, &unix.Timeval{Sec: 3}),
		unix.Bind(fd, &unix.SockaddrLinklayer{Protocol: all, Ifindex: peer.Index}),
	)
}

// mark comes before a packet's index, at the end of its frame.
const mark = "mfq!"

func send(packets []packet) error {
	sockets := map[netip.AddrPort]*net.UDPConn{}
	for _, p := range packets {
		if sockets[p.from] != nil {
			continue
		}
		socket, err := listen(p.from)
		if err != nil {
			return err
		}
		defer socket.Close()
		sockets[p.from] = socket
	}
	start := time.Now().Add(time.Second)
	for i := range packets {
		p := &packets[i]
		headers := 14 + 20 + 8
		if p.from.Addr().Is6() {
			headers += 20
		}
		data := append(make([]byte, p.size-headers-8), mark...)
		data = binary.BigEndian.AppendUint32(data, uint32(i))
		time.Sleep(time.Until(start.Add(p.at)))
		p.sent = time.Now()
		if _, err := sockets[p.from].WriteToUDPAddrPort(data, p.to); err != nil {
			return fmt.Errorf("sending packet %d: %w", i+1, err)
		}
	}
	return nil
}

// listen opens a socket that does not block while its packets queue.
func listen(address netip.AddrPort) (*net.UDPConn, error) {
	socket, err := net.ListenUDP("udp", net.UDPAddrFromAddrPort(address))
	if err != nil {
		return nil, err
	}
	raw, err := socket.SyscallConn()
	if err != nil {
		return nil, err
	}
	failed := raw.Control(func(fd uintptr) {
		err = unix.SetsockoptInt(int(fd), unix.SOL_SOCKET, unix.SO_SNDBUFFORCE, socketBuffer)
	})
	return socket, errors.Join(failed, err)
}

// receive notes the kernel's timestamp of each packet, until the link falls silent.
func receive(tap int, packets []packet) error {
	frame := make([]byte, 2000)
	control := make([]byte, unix.CmsgSpace(int(unsafe.Sizeof(unix.Timespec{}))))
	for {
		switch n, _, _, _, err := unix.Recvmsg(tap, frame, control, 0); {
		case errors.Is(err, unix.EINTR):
		case errors.Is(err, unix.EAGAIN):
			return nil
		case err != nil:
			return err
		case string(frame[n-8:n-4]) == mark:
			stamp := (*unix.Timespec)(unsafe.Pointer(&control[unix.CmsgLen(0)]))
			packets[binary.BigEndian.Uint32(frame[n-4:])].received = time.Unix(stamp.Unix())
		}
	}
}
