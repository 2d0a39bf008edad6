package hostnames

import (
	"net/netip"
	"slices"
	"strings"

	"golang.org/x/net/dns/dnsmessage"
)

// mostAnswers bounds the records that are read from one response.
const mostAnswers = 64

// An answer is an A or AAAA record, or a CNAME record.
type answer struct {
	owner, alias string
	addr         netip.Addr
}

// ReadDNS notes the addresses in a DNS response under the name that was asked. The message may be cut short.
func (b *Book) ReadDNS(message []byte) {
	name, addrs := resolved(message)
	for _, addr := range addrs {
		b.addAnswer(addr, name)
	}
}

// resolved returns the name that was asked, and the addresses that it leads to.
func resolved(message []byte) (name string, addrs []netip.Addr) {
	var p dnsmessage.Parser
	header, err := p.Start(message)
	if err != nil || !header.Response || header.OpCode != 0 || header.RCode != dnsmessage.RCodeSuccess {
		return "", nil
	}
	question, err := p.Question()
	if err != nil || p.SkipQuestion() != dnsmessage.ErrSectionDone {
		return "", nil
	}
	name = hostName(question.Name.Data[:question.Name.Length])
	if name == "" {
		return "", nil
	}
	answers := readAnswers(&p)
	owner := question.Name.String()
	for range answers { // which ends a loop of aliases
		next := slices.IndexFunc(answers, func(a answer) bool { return a.alias != "" && strings.EqualFold(a.owner, owner) })
		if next < 0 {
			break
		}
		owner = answers[next].alias
	}
	for _, a := range answers {
		// A resolver that blocks a name answers with the unspecified address.
		if a.addr.IsValid() && !a.addr.IsUnspecified() && strings.EqualFold(a.owner, owner) {
			addrs = append(addrs, a.addr)
		}
	}
	return name, addrs
}

// readAnswers stops at the first record that is cut or damaged.
func readAnswers(p *dnsmessage.Parser) (answers []answer) {
	for range mostAnswers {
		header, err := p.AnswerHeader()
		if err != nil {
			break
		}
		a, err := readAnswer(p, &header)
		if err != nil {
			break
		}
		answers = append(answers, a)
	}
	return answers
}

func readAnswer(p *dnsmessage.Parser, header *dnsmessage.ResourceHeader) (answer, error) {
	owner := header.Name.String()
	switch {
	case header.Class != dnsmessage.ClassINET:
	case header.Type == dnsmessage.TypeA && header.Length == 4:
		record, err := p.AResource()
		return answer{owner: owner, addr: netip.AddrFrom4(record.A)}, err
	case header.Type == dnsmessage.TypeAAAA && header.Length == 16:
		record, err := p.AAAAResource()
		return answer{owner: owner, addr: netip.AddrFrom16(record.AAAA)}, err
	case header.Type == dnsmessage.TypeCNAME:
		record, err := p.CNAMEResource()
		return answer{owner: owner, alias: record.CNAME.String()}, err
	}
	return answer{}, p.SkipAnswer()
}
