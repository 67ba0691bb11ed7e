package migrate

import (
	"github.com/autostub/autostub/internal/migrate/core"
	"github.com/autostub/autostub/internal/migrate/counterfeiter"
	"github.com/autostub/autostub/internal/migrate/gomock"
	"github.com/autostub/autostub/internal/migrate/moq"
	"github.com/autostub/autostub/internal/migrate/testify"
)

var translators = []*core.Translator{
	gomock.Translator,
	testify.Translator,
	moq.Translator,
	counterfeiter.Translator,
}
