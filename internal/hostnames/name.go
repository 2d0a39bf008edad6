package hostnames

import (
	"bytes"
	"strings"
)

// longestName is the limit of RFC 1035, without the final dot.
const longestName = 253

// hostName returns a name in lower case, or "" unless it is labels of letters, digits, hyphens and underscores.
// One that could pass for a flag or an address is refused too.
func hostName(text []byte) string {
	text = bytes.TrimSuffix(text, []byte("."))
	if len(text) > longestName {
		return ""
	}
	hasLetter := false
	for label := range bytes.SplitSeq(text, []byte(".")) {
		if len(label) == 0 || label[0] == '-' {
			return ""
		}
		for _, c := range label {
			isLetter := 'a' <= c && c <= 'z' || 'A' <= c && c <= 'Z'
			if !isLetter && (c < '0' || c > '9') && c != '-' && c != '_' {
				return ""
			}
			hasLetter = hasLetter || isLetter
		}
	}
	if !hasLetter {
		return ""
	}
	return strings.ToLower(string(text))
}
