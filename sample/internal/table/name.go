package table

import (
	"slices"
	"strings"
	"unicode"
)

// A role is what a column's name suggests it holds.
type role int

const (
	unknownRole role = iota
	timeRole
	gapRole
	sizeRole   // bytes or bits: the likeliest work
	amountRole // work of another kind
	indexRole  // numbers the rows
	otherRole  // a number that is neither time nor work
)

func wordSet(words string) map[string]bool {
	set := map[string]bool{}
	for word := range strings.FieldsSeq(words) {
		set[word] = true
	}
	return set
}

var (
	timeWords = wordSet(`time times timestamp ts t tv date datetime epoch unixtime period start arrival arrivals
		elapsed clock pts dts zeit zeitstempel datum temps heure tiempo fecha hora tempo tijd tid czas время 时间 時間 時刻`)
	gapWords  = wordSet("gap gaps delta iat ipg interarrival inter next previous prev")
	sizeWords = wordSet(`size sizes length len framesize pktsize pktlen länge laenge größe groesse taille longueur
		tamaño longitud tamanho размер 长度 大小`)
	rateWords   = wordSet("rate irate throughput bandwidth goodput")
	amountWords = wordSet("count counts value values total sum volume traffic work received sent rx tx in out counter")
	indexWords  = wordSet("no nr num number index idx frame slot row seq sequence unnamed")
	otherWords  = wordSet(`id pid uid port sport dport srcport dstport version lbn lba offset psnr ssim vqm status code
		ttl flags proto protocol type duration latency delay rtt response jitter loss lost errors error drops
		src dst source destination stream vlan window ack cwnd percent year month table`)
)

// wordsOf splits a name at punctuation, digits and changes of case, in lower case.
func wordsOf(name string) []string {
	var spaced strings.Builder
	runes := []rune(plain(name))
	for i, r := range runes {
		if !unicode.IsLetter(r) {
			spaced.WriteByte(' ')
			continue
		}
		startsWord := i > 0 && unicode.IsUpper(r) && (unicode.IsLower(runes[i-1]) ||
			i+2 < len(runes) && unicode.IsLower(runes[i+1]) && unicode.IsLower(runes[i+2]))
		if startsWord {
			spaced.WriteByte(' ')
		}
		spaced.WriteRune(unicode.ToLower(r))
	}
	return strings.Fields(spaced.String())
}

func hasWord(words []string, set map[string]bool) bool {
	return slices.ContainsFunc(words, func(word string) bool { return set[word] })
}

func roleOf(name string) role {
	words, u := wordsOf(name), unitInName(name)
	isTime := hasWord(words, timeWords)
	isOther := hasWord(words, otherWords)
	switch {
	case len(words) == 0 && name == "#":
		return indexRole
	case len(words) == 0:
		return unknownRole
	case isData(u.word) || hasWord(words, sizeWords) && !slices.Contains(words, "window"):
		return sizeRole
	case hasWord(words, gapWords) && (isTime || u.word == "" || !slices.Contains(words, "delta")):
		return gapRole
	case isTime && !isOther:
		return timeRole
	case isOther:
		return otherRole
	case u.per != 0:
		return amountRole
	case len(words) == 1 && isTimeUnit(words[0]) && words[0] != "min" && words[0] != "d" && words[0] != "h":
		return timeRole
	case hasWord(words, indexWords) && !strings.HasSuffix(words[len(words)-1], "s") && !hasWord(words, amountWords):
		return indexRole
	case u.word != "" || hasWord(words, amountWords):
		return amountRole
	}
	return unknownRole
}

// namesCounter reports whether a name is like those of running counters.
func namesCounter(name string) bool {
	words := wordsOf(name)
	return hasWord(words, counterWords) || strings.Contains(strings.ToLower(name), "octets") || len(words) > 1 && words[len(words)-1] == "total"
}

var counterWords = wordSet("counter cumulative cum cumul")
