package goast

import "unicode"

// Exported returns a name with its first letter in upper case.
func Exported(name string) string {
	letters := []rune(name)
	if len(letters) > 0 {
		letters[0] = unicode.ToUpper(letters[0])
	}
	return string(letters)
}

// Unexported lowers a name's first letter, or an initialism as a whole: QUICListener becomes quicListener.
func Unexported(name string) string {
	letters := []rune(name)
	for i, letter := range letters {
		startsNextWord := i > 0 && i+1 < len(letters) && unicode.IsLower(letters[i+1])
		if !unicode.IsUpper(letter) || startsNextWord {
			break
		}
		letters[i] = unicode.ToLower(letter)
	}
	return string(letters)
}
