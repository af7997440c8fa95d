package tomlfile

import (
	"fmt"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"github.com/pelletier/go-toml/v2"
)

func wide(text string, bigEndian bool) string {
	var b []byte
	for _, u := range utf16.Encode([]rune(text)) {
		if bigEndian {
			u = u<<8 | u>>8
		}
		b = append(b, byte(u), byte(u>>8))
	}
	return string(b)
}

func TestFilesReadAlikeHoweverSaved(t *testing.T) {
	const clean = "# Kühlung\ntitle = \"Süd €\"\nsede = 1\n"
	crlf := strings.ReplaceAll(clean, "\n", "\r\n")
	for name, data := range map[string]string{
		"clean":             clean,
		"BOM":               "\uFEFF" + clean,
		"joined files":      "\uFEFF" + strings.Replace(clean, "title", "\uFEFFtitle", 1),
		"CRLF":              crlf,
		"CR":                strings.ReplaceAll(clean, "\n", "\r"),
		"Ctrl-Z":            crlf + "\x1A",
		"Windows-1252":      "# K\xFChlung\ntitle = \"S\xFCd \x80\"\nsede = 1\n",
		"two encodings":     strings.Replace(clean, "Kü", "K\xFC", 1),
		"UTF-16LE":          wide("\uFEFF"+crlf, false),
		"UTF-16BE":          wide("\uFEFF"+crlf, true),
		"UTF-16LE, no mark": wide(crlf, false),
		"UTF-16BE, no mark": wide(crlf, true),
		"UTF-16, Ctrl-Z":    wide("\uFEFF"+crlf, false) + "\x1A",
	} {
		t.Run(name, func(t *testing.T) {
			p, err := decode(data)
			if p.Title != "Süd €" {
				t.Errorf("title = %q", p.Title)
			}
			wantError(t, err, `plant.toml:3: unknown key "sede"; did you mean "seed"?`)
		})
	}
}

func TestUTF32(t *testing.T) {
	for _, data := range []string{"\xFF\xFE\x00\x00\xFC\x00\x00\x00", "\x00\x00\xFE\xFF\x00\x00\x00\xFC"} {
		if text, err := Text([]byte(data)); err != nil || string(text) != "ü" {
			t.Errorf("Text(%q) = %q, %v", data, text, err)
		}
	}
}

var slips = map[string]string{
	"a = “x”":                  `“ is a typographic quote; write a straight one: "`,
	`a = "x”`:                  `the closing quote is missing; text ends with the same straight quote that it starts with`,
	"a = −1":                   `− is a typographic dash; write a plain minus: -`,
	"a\u00A0= 1":               `the line holds the invisible character U+00A0, as text copied from a web page does; replace it with a plain space`,
	"a = netlink # the model":  `text needs quotes; write "netlink"`,
	"a = { op = read, b = 1 }": `text needs quotes; write "read"`,
	"a = 127.0.0.1":            `text needs quotes; write "127.0.0.1"`,
	"a = 192.168.100.200":      `text needs quotes; write "192.168.100.200"`,
	"a = 00:02:A2:20:00:01":    `text needs quotes; write "00:02:A2:20:00:01"`,
	"a = S5T#2s":               `text needs quotes; write "S5T#2s"`,
	"a = 250ms":                `a duration needs quotes; write "250ms"`,
	"a = 21,5":                 `a number takes a decimal point, not a comma; write 21.5`,
	"a = { b = 21,5 }":         `a number takes a decimal point, not a comma; write 21.5`,
	"a = 2,5s":                 `a number takes a decimal point, not a comma; write "2.5s"`,
	"a = 4,096":                `a number takes a decimal point, not a comma; write 4.096, or 4096 if the comma marks thousands`,
	"a = 1,701,430":            `write 1,701,430 without separators between the digits`,
	"a = 007":                  `a number cannot start with 0; write 7`,
	"a = .5":                   `a number needs a digit before the point; write 0.5`,
	"a = 16#FF":                `16#FF would be read as 16, because # starts a comment; write 0xFF`,
	"a = TRUE":                 `TRUE is not a value; write true`,
	"a = no":                   `no is not a value; write false`,
	"a =":                      `the value after "=" is missing`,
	"= 1":                      `the key before "=" is missing`,
	"a = 1;":                   `a comment starts with #, and a line needs no semicolon`,
	"// a":                     `a comment starts with #, and a line needs no semicolon`,
	`a = "C:\dumps"`:           `a backslash in "..." starts an escape; write a path with / or in single quotes: 'dumps\db1.bin'`,
	"```toml":                  `this line is a Markdown fence and no part of the file; remove it`,
	"a: 1":                     `a key and its value are joined by "=", not ":"`,
	"%MW 10 = 1":               `a key with spaces or special characters needs quotes; write "%MW 10"`,
	"My plant":                 `expected key = value, found "My plant"; a comment starts with #`,
	"[[a]":                     `a header is a name in brackets, such as [name] or [[name]], with as many closing as opening`,
	"a = [1 2]":                `this is not valid TOML at column 8: expected ',' or ']' after array value`,
	"a = 9223372036854775808":  `the number 9223372036854775808 does not fit in 64 bits`,
	"a = 1e999":                `the number 1e999 is too large`,
	"a = 2012-13-01":           `2012-13-01 is not a valid date or time; if it is text, write "2012-13-01"`,
	"Z = 1\nz = 2":             `key "z" was already set on line 1; remove one of the two`,
	"z.a = 1":                  `key "z" was already set on line 1; remove one of the two`,
	"[z.a]":                    `key "z" was already set on line 1; remove one of the two`,
	"[z]":                      `key "z" was already set on line 1; remove one of the two`,
	"[a]\n[A]":                 `[A] was already opened on line 2; join the two or, if there are to be several, write [[A]] for each`,
	"[a.b]\n[[a]]":             `[[a]] comes after a table that belongs to it, on line 2; move it above that one`,
}

func TestSlipsGetTheirFix(t *testing.T) {
	for text, want := range slips {
		t.Run(text, func(t *testing.T) {
			for _, end := range []string{"", "\n"} {
				_, err := Parse("f", []byte("z = 0\n"+text+end))
				wantError(t, err, fmt.Sprintf("f:%d: %s", 2+strings.Count(text, "\n"), want))
			}
		})
	}
}

func TestSeveralSyntaxErrorsAtOnce(t *testing.T) {
	_, err := Parse("f", []byte("a = x\nb = 1\nc = [\n  1 2,\n  3,\n]\n[d]\ne = 1s\n"))
	wantError(t, err, `f:1: text needs quotes; write "x"
f:4: this is not valid TOML at column 5: expected ',' or ']' after array value
f:8: a duration needs quotes; write "1s"`)
}

func TestLimits(t *testing.T) {
	const tooDeep = "f:1: tables and lists nest deeper than the limit of 32 levels"
	for name, c := range map[string]struct{ text, want string }{
		"size":         {strings.Repeat("#", MaxSize+1), "f: the file is larger than the limit of 16 MiB"},
		"items":        {"a = [" + strings.Repeat("1,", maxItems) + "]", "f: the file has more than the limit of 2000000 keys and values"},
		"lists":        {"a = " + strings.Repeat("[", 5000) + strings.Repeat("]", 5000), tooDeep},
		"endless list": {"a = " + strings.Repeat("[", 100_000), tooDeep},
		"tables":       {"a = " + strings.Repeat("{a=", 5000) + "1" + strings.Repeat("}", 5000), tooDeep},
		"dotted key":   {strings.Repeat("a.", 50_000) + "a = 1", tooDeep},
		"header":       {"[" + strings.Repeat("a.", 50_000) + "a]", tooDeep},
		"binary":       {"\x7FELF\x02\x01\x01\x00\x00\x00\x00\x00", "f: this is not a text file: it holds zero bytes"},
		"cut short":    {"\xFF\xFEa\x00b", "f: the file ends in the middle of a character: it was cut short, or is not text"},
		"long text":    {"a = " + strings.Repeat("ü", 1000), `f:1: text needs quotes; write "` + strings.Repeat("ü", 40) + `..."`},
	} {
		t.Run(name, func(t *testing.T) {
			_, err := Parse("f", []byte(c.text))
			wantError(t, err, c.want)
		})
	}
}

// FuzzParse holds the tree to that of go-toml's own decoder.
func FuzzParse(f *testing.F) {
	for text := range slips {
		f.Add([]byte(text))
	}
	f.Add([]byte("[a.b]\nc.d = [1, {e = 2.5}]\n[a]\n[[f.g]]\nh = 07:32:00\n[[f.g]]\n[f.g.i]\nj = '''\nx'''"))
	f.Add([]byte("[[device]]\nmodel = 'cifx'\ndb = {1 = 2}\ndelay = '1s'\noptions = [1]\nvalues.a = 1"))
	f.Add([]byte(wide("\uFEFFseed = 1", true)))
	f.Fuzz(func(t *testing.T, data []byte) {
		doc, err := Parse("f", data)
		if err != nil {
			return
		}
		var p plant
		if doc.Decode(&p) == nil {
			if err := Check(&p); err != nil {
				t.Errorf("Check refuses what Decode took: %v", err)
			}
		}
		text, _ := Text(data)
		if strings.ToLower(string(text)) != string(text) || strings.Contains(string(text), `\`) {
			return // headers fold here, and not in TOML
		}
		want := map[string]any{}
		if err := toml.Unmarshal(text, &want); err != nil {
			t.Fatalf("took what go-toml refuses: %v", err)
		}
		if diff := cmp.Diff(any(want), doc.Value(), cmpopts.EquateNaNs(), cmpopts.EquateEmpty()); diff != "" {
			t.Error(diff)
		}
	})
}

// BenchmarkParse shows that the time for a byte does not grow with the table.
func BenchmarkParse(b *testing.B) {
	for _, keys := range []int{1000, 100_000} {
		data := []byte("[device.values]\n")
		for i := range keys {
			data = fmt.Appendf(data, "\"DB1.DBW%d\" = %d\n", 2*i, i)
		}
		b.Run(fmt.Sprint(keys), func(b *testing.B) {
			b.SetBytes(int64(len(data)))
			for b.Loop() {
				if _, err := decode(string(data)); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
