package hostnames

import (
	"crypto/tls"
	"fmt"
	"net"
	"net/netip"
	"regexp"
	"slices"
	"strings"
	"testing"

	"golang.org/x/net/dns/dnsmessage"
)

// realHello is what Go's TLS client sends first.
func realHello(name string) []byte {
	client, server := net.Pipe()
	defer server.Close()
	go tls.Client(client, &tls.Config{ServerName: name}).Handshake()
	hello := make([]byte, 4096)
	n, _ := server.Read(hello)
	return hello[:n]
}

// response has a record for each "OWNER TARGET", where the target is an address or an alias.
func response(asked string, records ...string) []byte {
	m := dnsmessage.Message{Header: dnsmessage.Header{Response: true},
		Questions: []dnsmessage.Question{{Name: dnsmessage.MustNewName(asked), Type: dnsmessage.TypeA, Class: dnsmessage.ClassINET}}}
	for _, record := range records {
		owner, target, _ := strings.Cut(record, " ")
		r := dnsmessage.Resource{Header: dnsmessage.ResourceHeader{Name: dnsmessage.MustNewName(owner), Class: dnsmessage.ClassINET}}
		switch addr, err := netip.ParseAddr(target); {
		case err != nil:
			r.Body = &dnsmessage.CNAMEResource{CNAME: dnsmessage.MustNewName(target)}
		case addr.Is4():
			r.Body = &dnsmessage.AResource{A: addr.As4()}
		default:
			r.Body = &dnsmessage.AAAAResource{AAAA: addr.As16()}
		}
		m.Answers = append(m.Answers, r)
	}
	message, _ := m.Pack()
	return message
}

var responses = map[string][]byte{
	"a.test [192.0.2.1 2001:db8::1]": response("A.test.", "a.TEST. 192.0.2.1", "a.test. 2001:db8::1"),
	"a.test [192.0.2.2]":             response("a.test.", "c.cdn. 192.0.2.2", "b.cdn. c.cdn.", "a.test. b.cdn.", "other.test. 192.0.2.9"),
	"loop.test []":                   response("loop.test.", "loop.test. b.test.", "b.test. loop.test."),
	"blocked.test []":                response("blocked.test.", "blocked.test. 0.0.0.0"),
	" []":                            response("\x1b[2J.test.", "\x1b[2J.test. 192.0.2.1"),
}

func TestAnswersLeadToTheNameThatWasAsked(t *testing.T) {
	for want, message := range responses {
		name, addrs := resolved(message)
		if got := fmt.Sprint(name, " ", addrs); got != want {
			t.Errorf("%q, want %q", got, want)
		}
		for cut := range message {
			if _, some := resolved(message[:cut]); len(some) > len(addrs) || !slices.Equal(some, addrs[:len(some)]) {
				t.Errorf("%s, cut at %d, gives %v", want, cut, some)
			}
		}
	}
}

func TestACutHelloGivesAllOfTheNameOrNone(t *testing.T) {
	const want = "video.example.com"
	hello := realHello(want)
	end := strings.Index(string(hello), want) + len(want)
	for cut := 6; cut <= len(hello); cut++ {
		name, needsMore := serverName(hello[:cut])
		if needsMore != (cut < end) || needsMore && name != "" || !needsMore && name != want {
			t.Fatalf("cut at %d: %q, needs more: %v", cut, name, needsMore)
		}
	}
	if name, needsMore := serverName(realHello("192.0.2.1")); name != "" || needsMore {
		t.Errorf("a hello without a name gives %q, %v", name, needsMore)
	}
}

func TestOnlyHostNamesAreKept(t *testing.T) {
	for _, text := range []string{"", ".", "a..b", "a b", "\x1b[31m", "<b>", "=1+a", "$(a)", "a'b", "-rf", "192.0.2.1", "::a", "é.test", "a\u202eb", "a\x00", strings.Repeat("a.", 128)} {
		if name := hostName([]byte(text)); name != "" {
			t.Errorf("%q is kept", name)
		}
	}
}

func connection(port uint16, server netip.Addr) Connection {
	return Connection{netip.AddrPortFrom(netip.MustParseAddr("10.0.0.1"), port), netip.AddrPortFrom(server, 443)}
}

func TestASharedAddressGetsNoWrongName(t *testing.T) {
	var b Book
	cdn := netip.MustParseAddr("192.0.2.1")
	check := func(port uint16, want string) {
		t.Helper()
		if got := fmt.Sprint(b.Of(connection(port, cdn))); got != want {
			t.Errorf("port %d: %s, want %s", port, got, want)
		}
	}
	b.addServerName(connection(1, cdn), "a.test")
	check(2, "{[] false}")
	b.addAnswer(cdn, "a.test")
	check(2, "{[a.test] false}")
	b.addAnswer(cdn, "b.test")
	check(2, "{[a.test b.test] true}")
	check(1, "{[a.test] false}")
	b.addServerName(connection(1, cdn), "c.test")
	check(1, "{[a.test c.test] true}")
}

func TestAFullBookStillKnowsOfSeveralNames(t *testing.T) {
	var b Book
	first := netip.MustParseAddr("192.0.2.1")
	b.addAnswer(first, "a.test")
	addr := first
	for i := range 2 * mostConnections {
		addr = addr.Next()
		b.addServerName(connection(1, addr), fmt.Sprint("n", i/3))
		b.addServerName(connection(2, addr), "n0")
	}
	if len(b.names) != mostNames || len(b.addresses) != mostAddresses || len(b.connections) != mostConnections {
		t.Errorf("%d names, %d addresses and %d connections", len(b.names), len(b.addresses), len(b.connections))
	}
	b.addAnswer(first, "b.test")
	if host := b.Of(connection(1, first)); !host.Several {
		t.Errorf("%v passes for the only name", host.Names)
	}
}

var safe = regexp.MustCompile(`^([a-z0-9_][a-z0-9_.-]{0,252})?$`)

func FuzzServerName(f *testing.F) {
	hello := realHello("video.example.com")
	for _, seed := range [][]byte{hello, hello[:200], hello[:60], realHello("a\x1b[2J")[:200], realHello("192.0.2.1")} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, stream []byte) {
		name, needsMore := serverName(stream)
		if !safe.MatchString(name) || name != "" && needsMore {
			t.Errorf("%q, needs more: %v", name, needsMore)
		}
		if early, _ := serverName(stream[:len(stream)*3/4]); early != "" && early != name {
			t.Errorf("%q when cut, and %q when whole", early, name)
		}
	})
}

func FuzzDNS(f *testing.F) {
	for _, message := range responses {
		f.Add(message)
	}
	f.Fuzz(func(t *testing.T, message []byte) {
		name, addrs := resolved(message)
		if !safe.MatchString(name) || len(addrs) > mostAnswers || name == "" && addrs != nil {
			t.Errorf("%q at %v", name, addrs)
		}
	})
}
