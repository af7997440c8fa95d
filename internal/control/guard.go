package control

import (
	"crypto/rand"
	"crypto/subtle"
	"net"
	"net/http"
	"net/netip"
	"strings"

	"github.com/netx-sim/netx-sim/internal/tomlfile"
)

// guard keeps out web pages of other sites, which a browser would let reach loopback.
func (s *Server) guard(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		s.requests.RLock()
		defer s.requests.RUnlock()
		w.Header().Set("X-Content-Type-Options", "nosniff")
		w.Header().Set("Cache-Control", "no-store")
		if err := s.admit(w, r); err != nil {
			reply(w, 0, nil, err)
			return
		}
		next.ServeHTTP(w, r)
	})
}

func (s *Server) admit(w http.ResponseWriter, r *http.Request) error {
	_, origin, _ := strings.Cut(r.Header.Get("Origin"), "://")
	isPublic := r.URL.Path == "/" || r.URL.Path == "/healthz" || strings.HasPrefix(r.URL.Path, "/page/")
	switch {
	case r.Context().Value(oneTooMany{}) != nil:
		w.Header().Set("Connection", "close")
		return refuse(http.StatusServiceUnavailable, "the control API serves %d connections at once; close some", maxConnections)
	// Beyond loopback the machine can have any name, and the token does this job.
	case s.addr.Addr().IsLoopback() && !isLoopbackName(r.Host):
		return refuse(http.StatusForbidden, "the Host %s is foreign; use localhost or %s", tomlfile.Quote(r.Host), s.addr)
	case r.Header.Get("Origin") != "" && !strings.EqualFold(origin, r.Host):
		return refuse(http.StatusForbidden, "the Origin %s is foreign", tomlfile.Quote(r.Header.Get("Origin")))
	case isPublic:
	case r.Header.Get("Sec-Fetch-Site") == "cross-site":
		return refuse(http.StatusForbidden, "the request comes from another site")
	case s.Token != "" && subtle.ConstantTimeCompare([]byte(r.Header.Get("Authorization")), []byte("Bearer "+s.Token)) != 1:
		w.Header().Set("WWW-Authenticate", "Bearer")
		return refuse(http.StatusUnauthorized, "this daemon wants its token, as in the header Authorization: Bearer TOKEN")
	}
	return nil
}

func isLoopbackName(hostAndPort string) bool {
	host, _, err := net.SplitHostPort(hostAndPort)
	if err != nil {
		host = strings.Trim(hostAndPort, "[]")
	}
	ip, _ := netip.ParseAddr(host)
	return ip.IsLoopback() || strings.EqualFold(host, "localhost")
}

func tokenFor(listen netip.Addr, given string) string {
	if given == "" && !listen.IsLoopback() {
		return rand.Text()
	}
	return given
}
