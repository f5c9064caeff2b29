package harness

import (
	"encoding/json"
	"reflect"
	"strings"

	"github.com/cosmos/gogoproto/proto"
	gmptypes "github.com/cosmos/ibc-go/v11/modules/apps/27-gmp/types"
	"github.com/stretchr/testify/require"
	"google.golang.org/protobuf/reflect/protoreflect"
)

// These commands let the driver write and read messages as JSON, so that every byte it handles is ibc-go's own.

func (p *peer) newMessage(name string) proto.Message {
	pointer := proto.MessageType(name)
	require.NotNil(p.t, pointer, "there is no message %s", name)
	return reflect.New(pointer.Elem()).Interface().(proto.Message)
}

func (p *peer) encode(arguments struct {
	Type   string
	Fields json.RawMessage
}) any {
	message := p.newMessage(arguments.Type)
	require.NoError(p.t, p.chain.Codec.UnmarshalJSON(arguments.Fields, message))
	return p.chain.Codec.MustMarshal(message)
}

func (p *peer) decode(arguments struct {
	Type  string
	Bytes []byte
}) any {
	message := p.newMessage(arguments.Type)
	require.NoError(p.t, p.chain.Codec.Unmarshal(arguments.Bytes, message))
	return json.RawMessage(p.chain.Codec.MustMarshalJSON(message))
}

// methodTypes names the request and the response of a path such as /cosmos.bank.v1beta1.Query/Balance.
func (p *peer) methodTypes(arguments struct{ Path string }) any {
	name := strings.ReplaceAll(strings.TrimPrefix(arguments.Path, "/"), "/", ".")
	descriptor, err := proto.HybridResolver.FindDescriptorByName(protoreflect.FullName(name))
	require.NoError(p.t, err)
	method := descriptor.(protoreflect.MethodDescriptor)
	return []protoreflect.FullName{method.Input().FullName(), method.Output().FullName()}
}

// gmpResult gives the result in an acknowledgement of GMP, which ibc-go's sending side never reads.
func (p *peer) gmpResult(arguments struct {
	Acknowledgement []byte
	Encoding        string
}) any {
	acknowledgement, err := gmptypes.UnmarshalAcknowledgement(arguments.Acknowledgement, gmptypes.Version, arguments.Encoding)
	require.NoError(p.t, err)
	return acknowledgement.Result
}
