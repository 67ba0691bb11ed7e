package backup

import "github.com/autostub/autostub/internal/model"

// The types that [History] returns, so that other modules can name them.
type (
	// Runs is the runs that the backup folder keeps.
	Runs = model.History
	// Run is a run that wrote.
	Run = model.Run
)
