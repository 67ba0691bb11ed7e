package refactor

import (
	"bytes"
	"slices"

	"github.com/autostub/autostub/internal/model"
)

// withEarlier returns a plan's changes with those that it was made on top of. A file has one change
// at most, which keeps its place in the plan's order. The other files go first.
func withEarlier(earlier, planned []model.Change) []model.Change {
	return merge(planned, earlier, func(both *model.Change, other model.Change) { both.Old = other.Old })
}

// withLater does the same for changes that were made on top of the plan.
func withLater(planned, later []model.Change) []model.Change {
	return merge(planned, later, func(both *model.Change, other model.Change) { both.New = other.New })
}

func merge(planned, others []model.Change, join func(both *model.Change, other model.Change)) []model.Change {
	planned = slices.Clone(planned)
	index := make(map[string]int, len(planned))
	for i, change := range planned {
		index[change.Path] = i
	}
	var alone []model.Change
	for _, other := range others {
		i, inBoth := index[other.Path]
		if !inBoth {
			alone = append(alone, other)
			continue
		}
		join(&planned[i], other)
		planned[i].Precious = true
	}
	return slices.DeleteFunc(append(alone, planned...), changesNothing)
}

func changesNothing(c model.Change) bool {
	return (c.Old == nil) == (c.New == nil) && bytes.Equal(c.Old, c.New)
}
