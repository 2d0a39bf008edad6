package tui

import (
	"slices"
	"unicode"

	tea "charm.land/bubbletea/v2"
)

// The same keys on the ЙЦУКЕН and QWERTY layouts.
var (
	jcuken = []rune("йцукенгшщзхъфывапролджэячсмитьбюЙЦУКЕНГШЩЗХЪФЫВАПРОЛДЖЭЯЧСМИТЬБЮ")
	qwerty = []rune(`qwertyuiop[]asdfghjkl;'zxcvbnm,.QWERTYUIOP{}ASDFGHJKL:"ZXCVBNM<>`)
)

// inLatin turns a letter of another alphabet into what its key is on the base layout.
// If the terminal does not say, it takes Cyrillic to be laid out as ЙЦУКЕН.
func inLatin(key tea.KeyPressMsg) tea.KeyPressMsg {
	if key.Code <= unicode.MaxASCII || !unicode.IsLetter(key.Code) {
		return key
	}
	letter, latin := key.Code, key.BaseCode
	if key.Text != "" && (key.Mod.Contains(tea.ModShift) || unicode.IsUpper([]rune(key.Text)[0])) {
		letter, latin = unicode.ToUpper(letter), unicode.ToUpper(latin)
	}
	if at := slices.Index(jcuken, letter); at >= 0 && !unicode.IsLetter(latin) {
		latin = qwerty[at]
	}
	if latin == 0 {
		return key
	}
	key.Code = unicode.ToLower(latin)
	if key.Text != "" {
		key.Text = string(latin)
	}
	return key
}

const maxTypedAhead = 64

// holdsKeys says whether what the next key is meant for is still to come: the first result,
// a model's knobs, or the prompt after a wrong answer.
func (e *explorer) holdsKeys() bool {
	return e.result == nil || e.awaitingModel != nil || e.task != nil && e.task.holdsKeys
}

func (e *explorer) hold(key tea.KeyPressMsg) {
	e.typedAhead = append(e.typedAhead[max(0, len(e.typedAhead)-maxTypedAhead):], key)
}

// pressTypedAhead presses the keys that came before there was anything to apply them to.
func (e *explorer) pressTypedAhead() tea.Cmd {
	var cmds []tea.Cmd
	for !e.holdsKeys() && len(e.typedAhead) > 0 {
		key := e.typedAhead[0]
		e.typedAhead = e.typedAhead[1:]
		cmds = append(cmds, e.press(key))
	}
	return tea.Batch(cmds...)
}
