package tomlfile

import (
	"fmt"
	"math"
	"reflect"
	"strconv"
	"strings"
	"time"

	"github.com/pelletier/go-toml/v2"
)

// scalar stores n in v if it is of the right type and within the field's limits.
func (d decoder) scalar(n *node, v reflect.Value, f Field, at Path) bool {
	fresh := reflect.New(v.Type()).Elem()
	var complaint string
	switch {
	case isDuration(v.Type()):
		complaint = setDuration(fresh, n.value)
	case v.CanInt() || v.CanUint():
		complaint = setInteger(fresh, n, f)
	case v.CanFloat():
		complaint = setFloat(fresh, n.value)
	case v.Kind() == reflect.String:
		complaint = setString(fresh, n.value, f)
	case v.Kind() == reflect.Bool:
		complaint = setBool(fresh, n.value)
	default:
		panic("tomlfile: cannot decode into " + v.Type().String())
	}
	if complaint == "" {
		complaint = f.enforce(fresh)
	}
	if complaint != "" {
		d.Addf(at, "%s %s", f.subject(at), complaint)
		return false
	}
	v.Set(fresh)
	return true
}

// The setters return "", or a complaint that follows the name of the key.

func setDuration(v reflect.Value, value any) string {
	text, isText := value.(string)
	if d, ok := parseDuration(text); ok {
		v.SetInt(int64(d))
		return ""
	}
	if isNumber(value) {
		text = fmt.Sprint(value)
	}
	if _, ok := parseDuration(text + "s"); ok && strings.Trim(text, "+-.0123456789") == "" {
		return fmt.Sprintf("needs a unit; write %s or %s", Quote(text+"ms"), Quote(text+"s"))
	}
	if pointed := strings.Replace(text, ",", ".", 1); isText {
		if _, ok := parseDuration(pointed); ok {
			return "takes a decimal point, not a comma; write " + Quote(pointed)
		}
	}
	return `must be a duration such as "250ms", "1.5s", "3m" or "1h30m", not ` + describe(value)
}

// parseDuration also takes "250 ms", "2S" and "3min".
func parseDuration(text string) (time.Duration, bool) {
	words := strings.Fields(strings.ToLower(text))
	for i := 1; i < len(words); i++ {
		// "1 5s" is not 15 seconds.
		if before := words[i-1]; before[len(before)-1] <= '9' && words[i][0] <= '9' {
			return 0, false
		}
	}
	d, err := time.ParseDuration(strings.Replace(strings.Join(words, ""), "min", "m", 1))
	return d, err == nil
}

func setInteger(v reflect.Value, n *node, f Field) string {
	i, ok := integerOf(n)
	if !ok {
		return "must be a whole number, not " + describe(n.value) + quotesAdvice(n.value)
	}
	switch {
	case v.CanInt() && !v.OverflowInt(i):
		v.SetInt(i)
	case v.CanUint() && i >= 0 && !v.OverflowUint(uint64(i)):
		v.SetUint(uint64(i))
	default:
		return fmt.Sprintf("is %d; it must be %s", i, f.allowed(v.Type()))
	}
	return ""
}

func integerOf(n *node) (int64, bool) {
	// JSON has only one kind of number. In a file, 1.000 may well mean a thousand.
	if f, ok := n.value.(float64); ok && n.line == 0 && f == math.Trunc(f) && math.Abs(f) <= 1<<53 {
		return int64(f), true
	}
	i, ok := n.value.(int64)
	return i, ok
}

func setFloat(v reflect.Value, value any) string {
	switch number := value.(type) {
	case int64:
		v.SetFloat(float64(number))
	case float64:
		if v.OverflowFloat(number) {
			return fmt.Sprintf("is %v, which is too large", number)
		}
		v.SetFloat(number)
	default:
		return "must be a number, not " + describe(value) + quotesAdvice(value)
	}
	return ""
}

func setString(v reflect.Value, value any, f Field) string {
	text, ok := value.(string)
	if i, whole := integerOf(&node{value: value}); whole && f.Accept == "integer" {
		text, ok = strconv.FormatInt(i, 10), true
	}
	if date, isDate := value.(toml.LocalDate); isDate && f.Accept == "date" {
		text, ok = date.String(), true
	}
	switch {
	case ok:
		v.SetString(text)
		return ""
	case len(f.OneOf) > 0:
		return fmt.Sprintf("must be %s, not %s", f.allowed(v.Type()), describe(value))
	}
	return "must be text in quotes, not " + describe(value)
}

func setBool(v reflect.Value, value any) string {
	b, ok := value.(bool)
	if !ok {
		return "must be true or false, without quotes, not " + describe(value)
	}
	v.SetBool(b)
	return ""
}

// refuseNaN searches a value that goes into a field of type any.
func (d decoder) refuseNaN(n *node, f Field, at Path) {
	switch v := n.value.(type) {
	case float64:
		if math.IsNaN(v) {
			d.Addf(at, "%s %s", f.subject(at), notANumber)
		}
	case []*node:
		for _, item := range v {
			d.refuseNaN(item, f, at)
		}
	case *table:
		for _, key := range v.keys {
			d.refuseNaN(v.entries[key], f, at.With(key))
		}
	}
}

func isNumber(value any) bool {
	switch value.(type) {
	case int64, float64:
		return true
	}
	return false
}

func quotesAdvice(value any) string {
	text, _ := value.(string)
	_, notFloat := strconv.ParseFloat(text, 64)
	_, notInt := strconv.ParseInt(text, 0, 64)
	if notFloat == nil || notInt == nil {
		return "; remove the quotes"
	}
	return ""
}

func describe(value any) string {
	switch v := value.(type) {
	case string:
		return "the text " + Quote(v)
	case *table:
		return "a table"
	case []*node:
		return "a list"
	case float64:
		if v == math.Trunc(v) && math.Abs(v) < 1e15 {
			return fmt.Sprintf("%.1f", v)
		}
	}
	return clip(fmt.Sprint(value))
}
