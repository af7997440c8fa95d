// Package page is the web page. Its files are served as they are, and use only the control API.
package page

import (
	"embed"
	"io/fs"
	"net/http"
	"path"
	"strings"
)

//go:embed files
var embedded embed.FS

// Handler serves the page at / and its other files under /page/.
func Handler() http.Handler {
	files, _ := fs.Sub(embedded, "files") // the name is valid
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Security-Policy", "default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'")
		name, isPart := strings.CutPrefix(r.URL.Path, "/page/")
		if !isPart {
			name = "index.html"
		}
		content, err := fs.ReadFile(files, name)
		if err != nil {
			http.NotFound(w, r)
			return
		}
		// Windows can have a wrong type for scripts in its registry, so none is looked up.
		w.Header().Set("Content-Type", types[path.Ext(name)])
		_, _ = w.Write(content)
	})
}

var types = map[string]string{
	".html": "text/html; charset=utf-8", ".js": "text/javascript; charset=utf-8", ".css": "text/css; charset=utf-8", ".svg": "image/svg+xml",
}
