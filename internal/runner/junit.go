package runner

import (
	"encoding/xml"
	"fmt"
	"strings"
)

type junitSuite struct {
	XMLName  xml.Name    `xml:"testsuite"`
	Name     string      `xml:"name,attr"`
	Tests    int         `xml:"tests,attr"`
	Failures int         `xml:"failures,attr"`
	Errors   int         `xml:"errors,attr"`
	Skipped  int         `xml:"skipped,attr"`
	Time     string      `xml:"time,attr"`
	Cases    []junitCase `xml:"testcase"`
	Output   string      `xml:"system-out,omitempty"`
}

type junitCase struct {
	Name    string        `xml:"name,attr"`
	Class   string        `xml:"classname,attr"`
	File    string        `xml:"file,attr"`
	Line    int           `xml:"line,attr,omitempty"`
	Time    string        `xml:"time,attr"`
	Failure *junitFailure `xml:"failure"`
	Skipped *struct{}     `xml:"skipped"`
}

type junitFailure struct {
	Message string `xml:"message,attr"`
	Text    string `xml:",chardata"`
}

// JUnit returns the report as CI servers read it, with one test case for each step.
func (r *Report) JUnit(file string) ([]byte, error) {
	suite, seconds := junitSuite{Name: file, Tests: len(r.Results)}, 0.0
	for i, result := range r.Results {
		c := junitCase{Name: fmt.Sprint(i+1, ". ", result.Name), Class: file, File: file, Line: result.Line, Time: fmt.Sprintf("%.3f", result.Took.Seconds())}
		if result.Failure != nil {
			suite.Failures++
			c.Failure = &junitFailure{Message: strings.Join(strings.Fields(result.Failure.Error()), " "), Text: result.Details()}
		}
		if result.Skipped {
			suite.Skipped++
			c.Skipped = &struct{}{}
		}
		suite.Cases, seconds = append(suite.Cases, c), seconds+result.Took.Seconds()
	}
	if suite.Time = fmt.Sprintf("%.3f", seconds); r.Command != nil {
		suite.Output = r.Command.Output
	}
	content, err := xml.MarshalIndent(struct {
		XMLName xml.Name `xml:"testsuites"`
		Suite   junitSuite
	}{Suite: suite}, "", "  ")
	return append(append([]byte(xml.Header), content...), '\n'), err
}

// Details says why a step failed, and what happened last.
func (r Result) Details() string {
	text := r.Failure.Error()
	if len(r.Exchanges) > 0 {
		text += "\nthe last exchanges:"
	}
	for _, entry := range r.Exchanges {
		text += "\n  " + entry.String()
	}
	return text
}
