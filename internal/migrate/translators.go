package migrate

import (
	"github.com/autostub/autostub/internal/migrate/core"
	"github.com/autostub/autostub/internal/migrate/gomock"
)

var translators = []*core.Translator{
	gomock.Translator,
}
