package main

import (
	"strings"
	"testing"
	"time"
)

func TestReportJudgesMedians(t *testing.T) {
	const ms = time.Millisecond
	ours := &trial{name: "ours", times: []time.Duration{900 * ms, 20 * ms, 30 * ms}, peaks: []int64{4e7, 5e7, 9e7}}
	peer := &trial{name: "peer", times: []time.Duration{100 * ms, 200 * ms}, peaks: []int64{1e8, 1e8}}
	var out strings.Builder
	err := (&bench{out: &out}).report("title", []*trial{ours, peer}, []goal{
		{name: "quick", ratio: timeRatio(ours, peer), limit: 0.2},
		{name: "quicker", ratio: timeRatio(peer, ours), limit: 10, atLeast: true},
		{name: "small", ratio: memoryRatio(ours, peer), limit: 1.0 / 3},
		{name: "absent", ratio: timeRatio(nil, ours), limit: 1},
	})
	const want = `
title

case   median   range        peak memory
ours   30 ms    20-900 ms    50 MB
peer   150 ms   100-200 ms   100 MB

ratio     measured   goal            result
quick     0.2        at most 0.2     met
quicker   5          at least 10     MISSED
small     0.5        at most 0.333   MISSED
absent    -          at most 1       not measured
`
	if err != nil || out.String() != want {
		t.Errorf("got %v and%s\nwant%s", err, &out, want)
	}
}
