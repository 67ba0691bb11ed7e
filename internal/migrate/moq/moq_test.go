package moq_test

import (
	"testing"

	"github.com/autostub/autostub/internal/migrate/migratetest"
	"github.com/autostub/autostub/internal/migrate/moq"
)

func TestModules(t *testing.T) { migratetest.Run(t, moq.Translator) }
