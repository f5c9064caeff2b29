package harness

import (
	"testing"

	clienttypes "github.com/cosmos/ibc-go/v10/modules/core/02-client/types"
	ibctesting "github.com/cosmos/ibc-go/v10/testing"
)

type (
	testChain       = ibctesting.TestChain
	testCoordinator = ibctesting.Coordinator
)

var (
	newCoordinator = ibctesting.NewCoordinator
	newTestChain   = ibctesting.NewCustomAppTestChain
	newHeight      = clienttypes.NewHeight
	revisionOf     = clienttypes.ParseChainID
	applications   = map[string]ibctesting.AppCreator{"simapp": ibctesting.SetupTestingApp}
)

func versionCommands(t *testing.T, _ *peer) map[string]handler {
	return map[string]handler{
		"hashWrites":   command(t, func(arguments writeHistory) any { return hashWrites(t, arguments) }),
		"timeReceives": command(t, (&receiver{t: t}).timeReceives),
	}
}
