package mstr

import "slices"

// Paths is how many blocks can use one module's network at a time.
const Paths = 4

// maxWaiting is how many more can wait for a path. The next gets NoResource.
const maxWaiting = 256

// paths are the transaction paths of one module, with the line that waits for them.
type paths struct {
	users   [Paths]*transaction
	waiting []*transaction
}

// join puts a transaction at the end of the line, unless that is full.
func (p *paths) join(t *transaction) bool {
	if len(p.waiting) == maxWaiting {
		return false
	}
	p.waiting = append(p.waiting, t)
	return true
}

// take gives a waiting transaction a path, if there is one for each before it too.
func (p *paths) take(t *transaction) (path int, ok bool) {
	place := slices.Index(p.waiting, t)
	for path, user := range p.users {
		if user != nil {
			continue
		}
		if place--; place < 0 {
			p.leave(t)
			p.users[path] = t
			return path, true
		}
	}
	return 0, false
}

func (p *paths) leave(t *transaction) {
	p.waiting = slices.DeleteFunc(p.waiting, func(other *transaction) bool { return other == t })
	if path := slices.Index(p.users[:], t); path >= 0 {
		p.users[path] = nil
	}
}
