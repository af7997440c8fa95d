package tomlfile

import (
	"bytes"
	"fmt"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"
)

var (
	headerLine     = regexp.MustCompile(`^\s*\[\[?\s*[A-Za-z][\w.\s-]*\]\]?\s*(#.*)?$`)
	decimalComma   = regexp.MustCompile(`^([+-]?\d+),(\d+)([a-zµ]*)\s*($|[,}#])`)
	groupedDigits  = regexp.MustCompile(`^[+-]?\d{1,3}(([ ']\d{3})+|([.,]\d{3}){2,})$`)
	leadingZeros   = regexp.MustCompile(`^([+-]?)0+(\d+(\.\d+)?)$`)
	bareFraction   = regexp.MustCompile(`^([+-]?)(\.\d+)$`)
	plainValue     = regexp.MustCompile(`^([+-]?(0|[1-9]\d*)(\.\d+)?|true|false)$`)
	colonForEquals = regexp.MustCompile(`^\s*("[^"]*"|[\w.-]+)\s*:`)
	endOfValue     = regexp.MustCompile(`[,;}\]]|\s(#|//)`)
)

// standsAlone reports whether line looks like a whole expression, as opposed to
// a part of one that spans lines.
func standsAlone(line []byte) bool {
	count := func(s string) int { return bytes.Count(line, []byte(s)) }
	return count("=") > 0 && count("[") == count("]") && count("{") == count("}") &&
		count(`"""`)+count("'''") == 0 &&
		!bytes.HasSuffix(bytes.TrimSpace(line), []byte(",")) &&
		!bytes.HasPrefix(bytes.TrimSpace(line), []byte("{"))
}

// explain words a syntax error at a column of line. It names the fix if the
// slip is a usual one, and else passes on the parser's message.
func explain(line string, column int, message string) string {
	column = min(column, len(line))
	before, after := line[:column], line[column:]
	if strings.Contains(message, "nested more than") {
		return tooDeep
	}
	if text := characterSlip(after, message); text != "" {
		return text
	}
	if i := strings.LastIndexByte(before, '='); i >= 0 {
		if text := valueSlip(strings.TrimSpace(line[i+1:])); text != "" {
			return text
		}
	} else if text := keySlip(strings.TrimSpace(line), message); text != "" {
		return text
	}
	return fmt.Sprintf("this is not valid TOML at column %d: %s", utf8.RuneCountInString(before)+1, message)
}

// characterSlip looks at the text where the parser gave up.
func characterSlip(rest, message string) string {
	r, _ := utf8.DecodeRuneInString(rest)
	switch {
	case strings.Contains(message, "cannot have new lines") || strings.Contains(message, "terminated"):
		return "the closing quote is missing; text ends with the same straight quote that it starts with"
	case strings.ContainsRune("“”„‟‘’‚«»″", r):
		return fmt.Sprintf(`%c is a typographic quote; write a straight one: "`, r)
	case strings.ContainsRune("−–—", r):
		return fmt.Sprintf("%c is a typographic dash; write a plain minus: -", r)
	case r > unicode.MaxASCII && (unicode.IsSpace(r) || unicode.Is(unicode.Cf, r)):
		return fmt.Sprintf("the line holds the invisible character %U, as text copied from a web page does; replace it with a plain space", r)
	case strings.Contains(message, "escape"):
		return `a backslash in "..." starts an escape; write a path with / or in single quotes: 'dumps\db1.bin'`
	case strings.HasPrefix(rest, "```"):
		return "this line is a Markdown fence and no part of the file; remove it"
	case r == ';' || strings.HasPrefix(rest, "//"):
		return "a comment starts with #, and a line needs no semicolon"
	}
	return ""
}

// valueSlip looks at what follows an equals sign.
func valueSlip(rest string) string {
	if m := decimalComma.FindStringSubmatch(rest); m != nil && !groupedDigits.MatchString(rest) {
		return commaAdvice(clip(m[1]), clip(m[2]), clip(m[3]))
	}
	if rest == "" || rest[0] == '#' {
		return `the value after "=" is missing`
	}
	value := rest
	if end := endOfValue.FindStringIndex(rest); end != nil && !groupedDigits.MatchString(rest) {
		value = strings.TrimSpace(rest[:end[0]])
	}
	switch lower := strings.ToLower(value); {
	case value == "" || strings.ContainsAny(value[:1], `"'[{`) || plainValue.MatchString(value):
		return ""
	case lower == "true" || lower == "yes" || lower == "on":
		return fmt.Sprintf("%s is not a value; write true", value)
	case lower == "false" || lower == "no" || lower == "off":
		return fmt.Sprintf("%s is not a value; write false", value)
	case groupedDigits.MatchString(value) && strings.Count(value, ".") != 3: // that would be an IP address
		return fmt.Sprintf("write %s without separators between the digits", clip(value))
	case leadingZeros.MatchString(value):
		return "a number cannot start with 0; write " + clip(leadingZeros.ReplaceAllString(value, "$1$2"))
	case bareFraction.MatchString(value):
		return "a number needs a digit before the point; write " + clip(bareFraction.ReplaceAllString(value, "${1}0$2"))
	}
	if _, ok := parseDuration(value); ok {
		return "a duration needs quotes; write " + Quote(value)
	}
	return "text needs quotes; write " + Quote(strings.TrimSuffix(value, `"`))
}

func commaAdvice(whole, fraction, unit string) string {
	fix := whole + "." + fraction
	switch {
	case unit != "":
		fix = Quote(fix + unit)
	case len(fraction) == 3:
		fix += ", or " + whole + fraction + " if the comma marks thousands"
	}
	return "a number takes a decimal point, not a comma; write " + fix
}

// keySlip looks at a line that went wrong before any equals sign.
func keySlip(line, message string) string {
	key, _, assigns := strings.Cut(line, "=")
	switch {
	case strings.Contains(message, "to close"):
		return "a header is a name in brackets, such as [name] or [[name]], with as many closing as opening"
	case !strings.Contains(message, "key") || strings.HasPrefix(line, "["):
		return ""
	case colonForEquals.MatchString(line):
		return `a key and its value are joined by "=", not ":"`
	case !assigns:
		return fmt.Sprintf("expected key = value, found %s; a comment starts with #", Quote(line))
	case key == "":
		return `the key before "=" is missing`
	case !strings.ContainsAny(key, `"'{}`):
		return "a key with spaces or special characters needs quotes; write " + Quote(strings.TrimSpace(key))
	}
	return ""
}
