package backup_test

import (
	"context"

	"github.com/autostub/autostub/backup"
	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/sync"
)

func init() {
	backup.PlanSync = func(cfg *model.Config) (*model.Plan, error) {
		return sync.Run(context.Background(), cfg, sync.Request{DryRun: true})
	}
}
