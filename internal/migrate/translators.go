package migrate

import (
	"github.com/autostub/autostub/internal/migrate/core"
)

var translators = []*core.Translator{}
