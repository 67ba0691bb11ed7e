package migrate

import (
	"github.com/autostub/autostub/internal/migrate/core"
	"github.com/autostub/autostub/internal/migrate/counterfeiter"
	"github.com/autostub/autostub/internal/migrate/gomock"
	"github.com/autostub/autostub/internal/migrate/moq"
)

var translators = []*core.Translator{
	gomock.Translator,
	moq.Translator,
	counterfeiter.Translator,
}
