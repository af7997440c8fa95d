// Package bench measures the daemon from another process, against bare programs
// that move the same bytes and do nothing else. Each benchmark takes turns between
// the two and reports the ratio of their medians, which holds up on a noisy machine
// where the times themselves do not. docs/performance.md has the figures.
package bench
