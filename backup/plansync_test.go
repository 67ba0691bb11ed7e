package backup_test

import (
	"github.com/autostub/autostub/backup"
	"github.com/autostub/autostub/internal/engine"
	"github.com/autostub/autostub/internal/model"
)

func init() {
	backup.PlanSync = func(cfg *model.Config) (*model.Plan, error) {
		return new(engine.Engine).Run(cfg, engine.Request{DryRun: true})
	}
}
