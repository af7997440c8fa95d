package dpm

// Watch looks for a change in many words of many images at once. It keeps them in one
// array, since with a thousand devices the time goes into missing the cache.
type Watch struct{ words []watched }

type watched struct {
	Word
	seen  uint32
	owner int32
}

// Add watches words on behalf of owner. They count as changed at first.
func (w *Watch) Add(owner int, words ...Word) {
	for _, word := range words {
		w.words = append(w.words, watched{Word: word, seen: ^word.Load(), owner: int32(owner)})
	}
}

// Changed appends the owner of each word that has changed since the last call.
func (w *Watch) Changed(owners []int) []int {
	for next := 0; next < len(w.words); {
		done := try(func() {
			for ; next < len(w.words); next++ {
				if word := &w.words[next]; word.Peek() != word.seen {
					word.seen, owners = word.Peek(), append(owners, int(word.owner))
				}
			}
		})
		if !done {
			w.words[next].Load() // mends its file
		}
	}
	return owners
}
