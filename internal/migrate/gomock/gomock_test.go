package gomock_test

import (
	"testing"

	"github.com/autostub/autostub/internal/migrate/gomock"
	"github.com/autostub/autostub/internal/migrate/migratetest"
)

func TestModules(t *testing.T) { migratetest.Run(t, gomock.Translator) }
