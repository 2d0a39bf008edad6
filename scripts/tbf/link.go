//go:build linux

package main

import (
	"encoding/binary"
	"errors"
	"fmt"
	"net"
	"os/exec"
	"runtime"
	"strings"
	"time"
	"unsafe"

	"golang.org/x/sync/errgroup"
	"golang.org/x/sys/unix"
)

const (
	sender, receiver = "tbf-tx", "tbf-rx"
	etherType        = 0x88b5 // IEEE 802's type for local experiments
	// A frame is an Ethernet header, its index, and zeros.
	headerLength, shortestFrame, longestFrame = 14, 18, 65535
	socketBuffer                              = 1 << 29 // frames in the qdisc count against the sender's
)

// A passage is what became of one frame. Times are since the start of the run.
type passage struct {
	sent, received time.Duration
	dropped        bool
}

// play sends frames through a tbf with these parameters, in a network namespace of its own.
func play(frames []frame, tbf string) (passages []passage, err error) {
	err = inNamespace(func() (err error) {
		if err := makeLink(tbf); err != nil {
			return err
		}
		passages, err = exchange(frames)
		return err
	})
	return passages, err
}

// inNamespace calls do in a new network namespace, which the commands that it starts inherit. The namespace has
// no name and belongs to one thread, so the kernel removes it, with its interfaces, however the program ends.
func inNamespace(do func() error) error {
	var g errgroup.Group
	g.Go(func() error {
		runtime.LockOSThread() // never unlocked: no other goroutine may run in the namespace
		if err := unix.Unshare(unix.CLONE_NEWNET); err != nil {
			return fmt.Errorf("cannot make a network namespace, which needs root: %w", err)
		}
		return do()
	})
	return g.Wait()
}

func makeLink(tbf string) error {
	return runAll(
		fmt.Sprintf("ip link add name %s mtu %d type veth peer name %s mtu %[2]d", sender, longestFrame, receiver),
		"ip link set dev "+sender+" addrgenmode none", // or IPv6 sends frames of its own
		"ip link set dev "+receiver+" addrgenmode none",
		"ip link set dev "+sender+" up",
		"ip link set dev "+receiver+" up",
		"tc qdisc replace dev "+sender+" root tbf "+tbf,
	)
}

func runAll(commands ...string) error {
	for _, command := range commands {
		words := strings.Fields(command)
		if said, err := exec.Command(words[0], words[1:]...).CombinedOutput(); err != nil {
			return fmt.Errorf("%s: %w: %s", command, err, strings.TrimSpace(string(said)))
		}
	}
	return nil
}

func openSocket(name string) (int, error) {
	iface, err := net.InterfaceByName(name)
	if err != nil {
		return 0, err
	}
	fd, err := unix.Socket(unix.AF_PACKET, unix.SOCK_RAW|unix.SOCK_CLOEXEC, 0)
	if err != nil {
		return 0, fmt.Errorf("packet socket: %w", err)
	}
	protocol := binary.NativeEndian.Uint16(binary.BigEndian.AppendUint16(nil, etherType))
	if err := errors.Join(
		unix.SetsockoptInt(fd, unix.SOL_SOCKET, unix.SO_SNDBUFFORCE, socketBuffer),
		unix.SetsockoptInt(fd, unix.SOL_SOCKET, unix.SO_RCVBUFFORCE, socketBuffer),
		unix.SetsockoptInt(fd, unix.SOL_SOCKET, unix.SO_TIMESTAMPNS, 1),
		unix.SetsockoptTimeval(fd, unix.SOL_SOCKET, unix.SO_RCVTIMEO, &unix.Timeval{Sec: 2}),
		unix.Bind(fd, &unix.SockaddrLinklayer{Protocol: protocol, Ifindex: iface.Index}),
	); err != nil {
		unix.Close(fd)
		return 0, fmt.Errorf("packet socket on %s: %w", name, err)
	}
	return fd, nil
}

func exchange(frames []frame) ([]passage, error) {
	out, err := openSocket(sender)
	if err != nil {
		return nil, err
	}
	defer unix.Close(out)
	in, err := openSocket(receiver)
	if err != nil {
		return nil, err
	}
	defer unix.Close(in)

	passages := make([]passage, len(frames))
	// The link takes up to a second to come up. Round drops the monotonic clock, which the kernel's stamps lack.
	start := time.Now().Add(1500 * time.Millisecond).Round(0)
	allSent := make(chan struct{})
	var g errgroup.Group
	g.Go(func() error { return receive(in, start, passages, allSent) })
	err = send(out, start, frames, passages)
	close(allSent)
	if err := errors.Join(err, g.Wait()); err != nil {
		return nil, err
	}
	for i, p := range passages {
		if !p.dropped && p.received == 0 {
			return nil, fmt.Errorf("frame %d was lost, and not by the tbf; try a quieter machine or a slower trace", i+1)
		}
	}
	return passages, nil
}

func send(fd int, start time.Time, frames []frame, passages []passage) error {
	// Real-time priority only lessens the timing error, which is reported either way.
	_ = unix.SchedSetAttr(0, &unix.SchedAttr{Policy: unix.SCHED_FIFO, Priority: 1}, 0)
	data := make([]byte, longestFrame)
	copy(data, []byte{2, 0, 0, 0, 0, 2, 2, 0, 0, 0, 0, 1, etherType >> 8, etherType & 0xff})
	for i, f := range frames {
		binary.BigEndian.PutUint32(data[headerLength:], uint32(i))
		for due := start.Add(f.at); time.Now().Before(due); {
			until := unix.NsecToTimespec(due.UnixNano())
			_ = unix.ClockNanosleep(unix.CLOCK_REALTIME, unix.TIMER_ABSTIME, &until, nil) // a signal ends it early
		}
		passages[i].sent = time.Since(start)
		switch _, err := unix.Write(fd, data[:f.size]); {
		case errors.Is(err, unix.ENOBUFS): // how a qdisc reports a drop
			passages[i].dropped = true
		case err != nil:
			return fmt.Errorf("sending frame %d: %w", i+1, err)
		}
	}
	return nil
}

// receive notes the kernel's timestamp of each frame, until all are sent and the link falls silent.
func receive(fd int, start time.Time, passages []passage, allSent <-chan struct{}) error {
	data, control := make([]byte, shortestFrame), make([]byte, unix.CmsgSpace(int(unsafe.Sizeof(unix.Timespec{}))))
	for finished := false; ; {
		switch _, _, _, _, err := unix.Recvmsg(fd, data, control, 0); {
		case err == nil:
			stamp := (*unix.Timespec)(unsafe.Pointer(&control[unix.CmsgLen(0)]))
			passages[binary.BigEndian.Uint32(data[headerLength:])].received = time.Unix(stamp.Unix()).Sub(start)
		case errors.Is(err, unix.EINTR):
		case !errors.Is(err, unix.EAGAIN):
			return fmt.Errorf("receiving: %w", err)
		case finished:
			return nil
		default:
			select {
			case <-allSent:
				finished = true
			default:
			}
		}
	}
}
