package harness

import (
	"encoding/json"
	"testing"

	"cosmossdk.io/log/v2"
	dbm "github.com/cosmos/cosmos-db"
	simtestutil "github.com/cosmos/cosmos-sdk/testutil/sims"
	sdk "github.com/cosmos/cosmos-sdk/types"
	minttypes "github.com/cosmos/cosmos-sdk/x/mint/types"
	callbacksapp "github.com/cosmos/ibc-go/v11/modules/apps/callbacks/testing/simapp"
	clienttypes "github.com/cosmos/ibc-go/v11/modules/core/02-client/types"
	ibctesting "github.com/cosmos/ibc-go/v11/testing"
	"github.com/stretchr/testify/require"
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
	// Only the first forwards packets, and only the second has callbacks.
	applications = map[string]ibctesting.AppCreator{"simapp": ibctesting.SetupTestingApp, "callbacks": newCallbacksApplication}
)

func newCallbacksApplication() (ibctesting.TestingApp, map[string]json.RawMessage) {
	app := callbacksapp.NewSimApp(log.NewNopLogger(), dbm.NewMemDB(), nil, true, simtestutil.EmptyAppOptions{})
	return app, app.DefaultGenesis()
}

func versionCommands(t *testing.T, peer *peer) map[string]handler {
	return map[string]handler{
		"mint":            command(t, peer.mint),
		"encode":          command(t, peer.encode),
		"decode":          command(t, peer.decode),
		"methodTypes":     command(t, peer.methodTypes),
		"gmpResult":       command(t, peer.gmpResult),
		"aminoSignBytes":  command(t, peer.aminoSignBytes),
		"multisigAddress": command(t, peer.multisigAddress),
	}
}

// mint gives the sender coins of any denomination, as another module of the chain might.
func (p *peer) mint(arguments struct {
	clock
	Coin sdk.Coin
}) any {
	arguments.setOn(p.chain.Coordinator)
	bank, context, coins := p.chain.GetSimApp().BankKeeper, p.chain.GetContext(), sdk.NewCoins(arguments.Coin)
	require.NoError(p.t, bank.MintCoins(context, minttypes.ModuleName, coins))
	require.NoError(p.t, bank.SendCoinsFromModuleToAccount(context, minttypes.ModuleName, p.chain.SenderAccount.GetAddress(), coins))
	p.chain.NextBlock()
	return nil
}
