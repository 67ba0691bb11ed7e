package counterfeiter_test

import (
	"testing"

	"github.com/autostub/autostub/internal/migrate/counterfeiter"
	"github.com/autostub/autostub/internal/migrate/migratetest"
)

func TestModules(t *testing.T) { migratetest.Run(t, counterfeiter.Translator) }
