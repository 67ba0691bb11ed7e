package main

import (
	"fmt"
	"slices"
	"strings"
	"text/tabwriter"
	"time"
)

// goal bounds a ratio, which is 0 if it was not measured.
type goal struct {
	name         string
	ratio, limit float64
	atLeast      bool
}

func timeRatio(a, b *trial) float64 {
	if a == nil || b == nil {
		return 0
	}
	return float64(median(a.times)) / float64(median(b.times))
}

func memoryRatio(a, b *trial) float64 {
	if a == nil || b == nil || median(b.peaks) == 0 {
		return 0
	}
	return float64(median(a.peaks)) / float64(median(b.peaks))
}

func (g goal) row() string {
	bound, met := "at most", g.ratio <= g.limit
	if g.atLeast {
		bound, met = "at least", g.ratio >= g.limit
	}
	ratio, result := fmt.Sprintf("%.3g", g.ratio), "met"
	switch {
	case g.ratio == 0:
		ratio, result = "-", "not measured"
	case !met:
		result = "MISSED"
	}
	return fmt.Sprintf("%s\t%s\t%s %.3g\t%s", g.name, ratio, bound, g.limit, result)
}

func (t *trial) row() string {
	memory := "-"
	if peak := median(t.peaks); peak > 0 {
		memory = fmt.Sprintf("%d MB", peak/1e6)
	}
	ms := func(d time.Duration) int64 { return d.Round(time.Millisecond).Milliseconds() }
	return fmt.Sprintf("%s\t%d ms\t%d-%d ms\t%s", t.name, ms(median(t.times)), ms(slices.Min(t.times)), ms(slices.Max(t.times)), memory)
}

func (b *bench) report(title string, trials []*trial, goals []goal) error {
	rows := []string{"", title, "", "case\tmedian\trange\tpeak memory"}
	for _, t := range trials {
		rows = append(rows, t.row())
	}
	rows = append(rows, "", "ratio\tmeasured\tgoal\tresult")
	for _, g := range goals {
		rows = append(rows, g.row())
	}
	table := tabwriter.NewWriter(b.out, 0, 0, 3, ' ', 0)
	if _, err := fmt.Fprintln(table, strings.Join(rows, "\n")); err != nil {
		return err
	}
	return table.Flush()
}
