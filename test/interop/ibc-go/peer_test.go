package harness

import (
	"context"
	"testing"
	"time"

	abci "github.com/cometbft/cometbft/abci/types"
	codectypes "github.com/cosmos/cosmos-sdk/codec/types"
	sdk "github.com/cosmos/cosmos-sdk/types"
	authtypes "github.com/cosmos/cosmos-sdk/x/auth/types"
	"github.com/stretchr/testify/require"
)

// peer is one chain of a test application of ibc-go's, with four validators. The driver keeps its clock.
type peer struct {
	t     *testing.T
	chain *testChain
}

type clock struct {
	Time int64 `json:",string"`
}

func (c clock) setOn(coordinator *testCoordinator) {
	coordinator.CurrentTime = time.Unix(0, c.Time).UTC()
	coordinator.UpdateTime()
}

func (p *peer) start(arguments struct {
	clock
	ChainID, Application string
}) any {
	coordinator := newCoordinator(p.t, 0)
	arguments.setOn(coordinator)
	require.Contains(p.t, applications, arguments.Application)
	p.chain = newTestChain(p.t, coordinator, arguments.ChainID, applications[arguments.Application])
	coordinator.Chains[arguments.ChainID] = p.chain
	return p.chain.SenderAccount.GetAddress().String()
}

// submit signs the messages as one transaction and runs it in a block of its own.
func (p *peer) submit(arguments struct {
	clock
	Messages []struct {
		TypeURL string
		Value   []byte
	}
}) any {
	messages := make([]sdk.Msg, len(arguments.Messages))
	for index, message := range arguments.Messages {
		packed := &codectypes.Any{TypeUrl: message.TypeURL, Value: message.Value}
		require.NoError(p.t, p.chain.Codec.UnpackAny(packed, &messages[index]))
	}
	arguments.setOn(p.chain.Coordinator)
	result, err := p.chain.SendMsgs(messages...)
	require.NotNil(p.t, result, err)
	// The testing package counts a sequence even for a transaction that was refused before it used one.
	sender := p.chain.SenderAccount
	request := &authtypes.QueryAccountInfoRequest{Address: sender.GetAddress().String()}
	var stored authtypes.QueryAccountInfoResponse
	p.chain.Codec.MustUnmarshal(p.ask("/cosmos.auth.v1beta1.Query/AccountInfo", p.chain.Codec.MustMarshal(request)).Value, &stored)
	require.NoError(p.t, sender.SetSequence(stored.Info.Sequence))
	return map[string]any{"ok": result.Code == 0, "log": result.Log, "events": result.Events}
}

// header commits an empty block and gives its 07-tendermint Header, for a client at TrustedHeight if not zero.
func (p *peer) header(arguments struct {
	clock
	TrustedHeight uint64
}) any {
	arguments.setOn(p.chain.Coordinator)
	p.chain.NextBlock()
	header := p.chain.LatestCommittedHeader
	if arguments.TrustedHeight != 0 {
		trusted := newHeight(revisionOf(p.chain.ChainID), arguments.TrustedHeight)
		var err error
		header, err = p.chain.IBCClientHeader(header, trusted)
		require.NoError(p.t, err)
	}
	return p.chain.Codec.MustMarshal(header)
}

// prove gives a MerkleProof of a key of the ibc store, against the header at Height.
func (p *peer) prove(arguments struct {
	Key    []byte
	Height int64
}) any {
	proof, _ := p.chain.QueryProofAtHeight(arguments.Key, arguments.Height)
	return proof
}

// query calls a method of a gRPC query service, such as /cosmos.bank.v1beta1.Query/Balance.
func (p *peer) query(arguments struct {
	Path string
	Data []byte
}) any {
	response := p.ask(arguments.Path, arguments.Data)
	return map[string]any{"ok": response.Code == 0, "log": response.Log, "value": response.Value}
}

func (p *peer) ask(path string, data []byte) *abci.ResponseQuery {
	response, err := p.chain.App.Query(context.Background(), &abci.RequestQuery{Path: path, Data: data})
	require.NoError(p.t, err)
	return response
}
