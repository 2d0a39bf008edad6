package hostnames

import "golang.org/x/crypto/cryptobyte"

// StartsHello reports whether a TCP payload starts with a TLS ClientHello.
func StartsHello(payload []byte) bool {
	const handshake, majorVersion, clientHello = 22, 3, 1
	return len(payload) > 5 && payload[0] == handshake && payload[1] == majorVersion && payload[5] == clientHello
}

// ReadHello notes the server name in the first bytes that a client sent. It reports whether more of them might show one.
func (b *Book) ReadHello(c Connection, stream []byte) (needsMore bool) {
	name, needsMore := serverName(stream)
	if name != "" {
		b.addServerName(c, name)
	}
	return needsMore
}

// serverName reads a ClientHello (RFC 8446, RFC 6066) as far as its first record goes. It never returns part of a name.
func serverName(stream []byte) (name string, needsMore bool) {
	const recordHeader = 5
	if !StartsHello(stream) {
		return "", false
	}
	length := int(stream[3])<<8 | int(stream[4])
	record := stream[recordHeader:]
	text, found := nameExtension(record[:min(length, len(record))])
	return hostName(text), !found && len(record) < length
}

func nameExtension(hello cryptobyte.String) (name []byte, found bool) {
	const throughRandom, serverNameType, hostNameType = 4 + 2 + 32, 0, 0
	var session, suites, compressions cryptobyte.String
	var length uint16
	if !hello.Skip(throughRandom) || !hello.ReadUint8LengthPrefixed(&session) || !hello.ReadUint16LengthPrefixed(&suites) ||
		!hello.ReadUint8LengthPrefixed(&compressions) || !hello.ReadUint16(&length) {
		return nil, false
	}
	extensions := hello[:min(int(length), len(hello))]
	for {
		var kind uint16
		var body, list, text cryptobyte.String
		if !extensions.ReadUint16(&kind) || !extensions.ReadUint16LengthPrefixed(&body) {
			return nil, false
		}
		if kind != serverNameType {
			continue
		}
		var nameType uint8
		if body.ReadUint16LengthPrefixed(&list) && list.ReadUint8(&nameType) && nameType == hostNameType && list.ReadUint16LengthPrefixed(&text) {
			return text, true
		}
		return nil, true
	}
}
