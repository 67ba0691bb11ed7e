package testify_test

import (
	"testing"

	"github.com/autostub/autostub/internal/migrate/migratetest"
	"github.com/autostub/autostub/internal/migrate/testify"
)

func TestModules(t *testing.T) { migratetest.Run(t, testify.Translator) }
