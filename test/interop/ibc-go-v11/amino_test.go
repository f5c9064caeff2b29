package harness

import (
	"context"

	txapi "cosmossdk.io/api/cosmos/tx/v1beta1"
	codectypes "github.com/cosmos/cosmos-sdk/codec/types"
	"github.com/cosmos/cosmos-sdk/crypto/keys/multisig"
	"github.com/cosmos/cosmos-sdk/x/feegrant"
	"github.com/cosmos/cosmos-sdk/x/tx/signing"
	"github.com/cosmos/cosmos-sdk/x/tx/signing/aminojson"
	"github.com/stretchr/testify/require"
	"google.golang.org/protobuf/proto"

	sdkcodec "github.com/cosmos/cosmos-sdk/codec"
	cryptocodec "github.com/cosmos/cosmos-sdk/crypto/codec"
)

// The application has no fee grants, so nothing else would link their descriptors.
var _ feegrant.MsgGrantAllowance

// aminoSignBytes gives what the Cosmos SDK's ante handler would verify a signature of mode 127 against.
func (p *peer) aminoSignBytes(arguments struct {
	BodyBytes, AuthInfoBytes []byte
	ChainID                  string
	AccountNumber            uint64 `json:",string"`
	Sequence                 uint64 `json:",string"`
}) any {
	transaction := signing.TxData{Body: &txapi.TxBody{}, AuthInfo: &txapi.AuthInfo{}, BodyBytes: arguments.BodyBytes}
	require.NoError(p.t, proto.Unmarshal(arguments.BodyBytes, transaction.Body))
	require.NoError(p.t, proto.Unmarshal(arguments.AuthInfoBytes, transaction.AuthInfo))
	signer := signing.SignerData{
		Address:       "anyone",
		ChainID:       arguments.ChainID,
		AccountNumber: arguments.AccountNumber,
		Sequence:      arguments.Sequence,
	}
	handler := aminojson.NewSignModeHandler(aminojson.SignModeHandlerOptions{})
	bytes, err := handler.GetSignBytes(context.Background(), signer, transaction)
	require.NoError(p.t, err)
	return bytes
}

func (p *peer) multisigAddress(arguments struct{ Key []byte }) any {
	registry := codectypes.NewInterfaceRegistry()
	cryptocodec.RegisterInterfaces(registry)
	var key multisig.LegacyAminoPubKey
	require.NoError(p.t, sdkcodec.NewProtoCodec(registry).Unmarshal(arguments.Key, &key))
	return key.Address().Bytes()
}
