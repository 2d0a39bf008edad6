package cell

import (
	"slices"
	"strings"
	"unicode"
)

// A Role is what a column's name suggests it holds.
type Role int

const (
	UnknownRole Role = iota
	TimeRole
	GapRole
	SizeRole   // bytes or bits: the likeliest work
	AmountRole // work of another kind
	IndexRole  // numbers the rows
	OtherRole  // a number that is neither time nor work
)

func WordSet(words string) map[string]bool {
	set := map[string]bool{}
	for word := range strings.FieldsSeq(words) {
		set[word] = true
	}
	return set
}

var (
	timeWords = WordSet(`time times timestamp ts t tv date datetime epoch unixtime period start arrival arrivals
		elapsed clock pts dts zeit zeitstempel datum temps heure tiempo fecha hora tempo tijd tid czas время 时间 時間 時刻`)
	gapWords  = WordSet("gap gaps delta iat ipg interarrival inter next previous prev")
	SizeWords = WordSet(`size sizes length len framesize pktsize pktlen länge laenge größe groesse taille longueur
		tamaño longitud tamanho размер 长度 大小`)
	rateWords   = WordSet("rate irate throughput bandwidth goodput persec persecond")
	amountWords = WordSet("count counts value values total sum volume traffic work received sent rx tx in out counter")
	indexWords  = WordSet("no nr num number index idx frame slot row seq sequence unnamed")
	otherWords  = WordSet(`id pid uid port sport dport srcport dstport version lbn lba offset psnr ssim vqm status substatus code
		ttl flags proto protocol type duration latency delay rtt response jitter loss lost errors error drops
		src dst source destination stream vlan window ack cwnd percent year month table`)
)

// WordsOf splits a name at punctuation, digits and changes of case, in lower case.
func WordsOf(name string) []string {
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

func HasWord(words []string, set map[string]bool) bool {
	return slices.ContainsFunc(words, func(word string) bool { return set[word] })
}

func RoleOf(name string) Role {
	words, u := WordsOf(name), UnitInName(name)
	isTime := HasWord(words, timeWords)
	isOther := HasWord(words, otherWords)
	switch {
	case len(words) == 0 && name == "#":
		return IndexRole
	case len(words) == 0:
		return UnknownRole
	case NamesSampling(name):
		return OtherRole
	case slices.Equal(words, []string{"x", "values"}):
		return TimeRole
	case IsData(u.Word) || HasWord(words, SizeWords) && !slices.Contains(words, "window"):
		return SizeRole
	case HasWord(words, gapWords) && (isTime || u.Word == "" || !slices.Contains(words, "delta")):
		return GapRole
	case isTime && !isOther:
		return TimeRole
	case isOther:
		return OtherRole
	case u.Per != 0:
		return AmountRole
	case len(words) == 1 && IsTimeUnit(words[0]) && words[0] != "min" && words[0] != "d" && words[0] != "h":
		return TimeRole
	case HasWord(words, indexWords) && !strings.HasSuffix(words[len(words)-1], "s") && !HasWord(words, amountWords):
		return IndexRole
	case u.Word != "" || HasWord(words, amountWords):
		return AmountRole
	}
	return UnknownRole
}

// NamesCounter reports whether a name is like those of running counters.
func NamesCounter(name string) bool {
	words := WordsOf(name)
	return HasWord(words, counterWords) || strings.Contains(strings.ToLower(name), "octets") || len(words) > 1 && words[len(words)-1] == "total"
}

// NamesSampling reports whether a name is that of a sampling rate, as flow collectors and tracers write it.
func NamesSampling(name string) bool {
	joined := strings.Join(WordsOf(name), "")
	return slices.ContainsFunc([]string{"samplingrate", "samplerate", "samplinginterval"}, func(ending string) bool { return strings.HasSuffix(joined, ending) })
}

var counterWords = WordSet("counter cumulative cum cumul")
