package main

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"time"

	"github.com/netx-sim/netx-sim/internal/jsonschema"
)

var shipped = []string{"README.md", "docs", "scenarios", "examples", "contrib"}

// stamp is the date of every file, so that one commit always gives the same archive.
var stamp = time.Date(2020, 1, 1, 0, 0, 0, 0, time.UTC)

// Tests turn it off, since it is slow under the race detector.
var compression = gzip.DefaultCompression

type file struct {
	name    string
	mode    fs.FileMode
	content []byte
}

func pack(t target, binary string, project fs.FS) (name string, archive []byte, err error) {
	version, err := versionOf(binary)
	if err != nil {
		return "", nil, err
	}
	files, err := gather(t, binary, project)
	if err != nil {
		return "", nil, err
	}
	folder := fmt.Sprintf("netx-sim_%s_%s_%s", version, t.system, t.processor)
	for i := range files {
		files[i].name = path.Join(folder, files[i].name)
	}
	write, ending := writeTar, ".tar.gz"
	if t.system == "windows" {
		write, ending = writeZip, ".zip"
	}
	var buffer bytes.Buffer
	err = write(&buffer, files)
	return folder + ending, buffer.Bytes(), err
}

func gather(t target, binary string, project fs.FS) ([]file, error) {
	program, err := os.ReadFile(binary)
	files := []file{{t.program(), 0o755, program}, {jsonschema.ScenarioFile, 0o644, jsonschema.Scenario()}}
	for _, top := range shipped {
		err = errors.Join(err, fs.WalkDir(project, top, func(name string, entry fs.DirEntry, err error) error {
			if err != nil || entry.IsDir() || path.Ext(name) == ".so" { // the plugin is built for one machine
				return err
			}
			content, err := fs.ReadFile(project, name)
			files = append(files, file{name, 0o644, content})
			return err
		}))
	}
	return files, err
}

func writeTar(out io.Writer, files []file) error {
	packer, _ := gzip.NewWriterLevel(out, compression) // the level is valid
	w := tar.NewWriter(packer)
	for _, f := range files {
		if err := w.WriteHeader(&tar.Header{Name: f.name, Mode: int64(f.mode), Size: int64(len(f.content)), ModTime: stamp}); err != nil {
			return err
		}
		if _, err := w.Write(f.content); err != nil {
			return err
		}
	}
	return errors.Join(w.Close(), packer.Close())
}

func writeZip(out io.Writer, files []file) error {
	w := zip.NewWriter(out)
	for _, f := range files {
		header := &zip.FileHeader{Name: f.name, Method: zip.Deflate, Modified: stamp}
		header.SetMode(f.mode)
		entry, err := w.CreateHeader(header)
		if err == nil {
			_, err = entry.Write(f.content)
		}
		if err != nil {
			return err
		}
	}
	return w.Close()
}
