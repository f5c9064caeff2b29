// Every method that a node serves, with its REST paths. Those of the Cosmos SDK and ibc-go are their `google.api.http`
// options. `{field}` takes one segment, and `{field=**}` all that are left. The verb is GET unless it is given.

/** By service, which has the prefix of its paths, and then by method. */
export const PATHS: Readonly<
  Record<string, readonly [prefix: string, methods: Record<string, string | string[]>]>
> = {
  'cosmos.auth.v1beta1.Query': [
    '/cosmos/auth/v1beta1',
    {
      Accounts: 'accounts',
      Account: 'accounts/{address}',
      AccountAddressByID: 'address_by_id/{id}',
      Params: 'params',
      ModuleAccounts: 'module_accounts',
      ModuleAccountByName: 'module_accounts/{name}',
      Bech32Prefix: 'bech32',
      AddressBytesToString: 'bech32/{address_bytes}',
      AddressStringToBytes: 'bech32/{address_string}',
      AccountInfo: 'account_info/{address}',
    },
  ],
  'cosmos.authz.v1beta1.Query': [
    '/cosmos/authz/v1beta1',
    {
      Grants: 'grants',
      GranterGrants: 'grants/granter/{granter}',
      GranteeGrants: 'grants/grantee/{grantee}',
    },
  ],
  'cosmos.feegrant.v1beta1.Query': [
    '/cosmos/feegrant/v1beta1',
    {
      Allowance: 'allowance/{granter}/{grantee}',
      Allowances: 'allowances/{grantee}',
      AllowancesByGranter: 'issued/{granter}',
    },
  ],
  'cosmos.bank.v1beta1.Query': [
    '/cosmos/bank/v1beta1',
    {
      Balance: 'balances/{address}/by_denom',
      AllBalances: 'balances/{address}',
      SpendableBalances: 'spendable_balances/{address}',
      SpendableBalanceByDenom: 'spendable_balances/{address}/by_denom',
      TotalSupply: 'supply',
      SupplyOf: 'supply/by_denom',
      Params: 'params',
      DenomsMetadata: 'denoms_metadata',
      DenomMetadata: 'denoms_metadata/{denom=**}',
      DenomMetadataByQueryString: 'denoms_metadata_by_query_string',
      DenomOwners: 'denom_owners/{denom=**}',
      DenomOwnersByQuery: 'denom_owners_by_query',
      SendEnabled: 'send_enabled',
    },
  ],
  'cosmos.base.node.v1beta1.Service': ['/cosmos/base/node/v1beta1', { Config: 'config', Status: 'status' }],
  'cosmos.base.tendermint.v1beta1.Service': [
    '/cosmos/base/tendermint/v1beta1',
    {
      GetNodeInfo: 'node_info',
      GetSyncing: 'syncing',
      GetLatestBlock: 'blocks/latest',
      GetBlockByHeight: 'blocks/{height}',
      GetLatestValidatorSet: 'validatorsets/latest',
      GetValidatorSetByHeight: 'validatorsets/{height}',
      ABCIQuery: 'abci_query',
    },
  ],
  'cosmos.consensus.v1.Query': ['/cosmos/consensus/v1', { Params: 'params' }],
  'cosmos.distribution.v1beta1.Query': [
    '/cosmos/distribution/v1beta1',
    {
      DelegationTotalRewards: 'delegators/{delegator_address}/rewards',
      CommunityPool: 'community_pool',
      Params: 'params',
      ValidatorOutstandingRewards: 'validators/{validator_address}/outstanding_rewards',
      ValidatorCommission: 'validators/{validator_address}/commission',
    },
  ],
  // The Cosmos SDK gives this one no path.
  'cosmos.reflection.v1.ReflectionService': [
    '/cosmos/reflection/v1',
    { FileDescriptors: 'file_descriptors' },
  ],
  'cosmos.staking.v1beta1.Query': [
    '/cosmos/staking/v1beta1',
    {
      Validators: 'validators',
      Validator: 'validators/{validator_addr}',
      ValidatorDelegations: 'validators/{validator_addr}/delegations',
      ValidatorUnbondingDelegations: 'validators/{validator_addr}/unbonding_delegations',
      Delegation: 'validators/{validator_addr}/delegations/{delegator_addr}',
      UnbondingDelegation: 'validators/{validator_addr}/delegations/{delegator_addr}/unbonding_delegation',
      DelegatorDelegations: 'delegations/{delegator_addr}',
      DelegatorUnbondingDelegations: 'delegators/{delegator_addr}/unbonding_delegations',
      Redelegations: 'delegators/{delegator_addr}/redelegations',
      DelegatorValidators: 'delegators/{delegator_addr}/validators',
      DelegatorValidator: 'delegators/{delegator_addr}/validators/{validator_addr}',
      Pool: 'pool',
      Params: 'params',
    },
  ],
  'cosmos.tx.v1beta1.Service': [
    '/cosmos/tx/v1beta1',
    {
      Simulate: 'POST simulate',
      GetTx: 'txs/{hash}',
      BroadcastTx: 'POST txs',
      GetTxsEvent: 'txs',
      GetBlockWithTxs: 'txs/block/{height}',
      TxDecode: 'POST decode',
      TxEncode: 'POST encode',
    },
  ],
  'cosmos.upgrade.v1beta1.Query': [
    '/cosmos/upgrade/v1beta1',
    { CurrentPlan: 'current_plan', AppliedPlan: 'applied_plan/{name}', Authority: 'authority' },
  ],
  'ibc.applications.gmp.v1.Query': [
    '/ibc/apps/gmp/v1',
    {
      AccountAddress: 'clients/{client_id}/accounts/{sender}/{salt=**}',
      AccountIdentifier: 'accounts/{account_address}/identifier',
    },
  ],
  'ibc.applications.interchain_accounts.controller.v1.Query': [
    '/ibc/apps/interchain_accounts/controller/v1',
    { InterchainAccount: 'owners/{owner}/connections/{connection_id}', Params: 'params' },
  ],
  'ibc.applications.interchain_accounts.host.v1.Query': [
    '/ibc/apps/interchain_accounts/host/v1',
    { Params: 'params' },
  ],
  'ibc.applications.rate_limiting.v1.Query': [
    '/ibc/apps/rate-limiting/v1',
    {
      AllRateLimits: 'ratelimits',
      RateLimit: 'ratelimit/ratelimit/{channel_or_client_id}/by_denom',
      RateLimitsByChainID: 'ratelimit/ratelimits/{chain_id}',
      RateLimitsByChannelOrClientID: 'ratelimit/ratelimits/{channel_or_client_id}',
      AllBlacklistedDenoms: 'ratelimit/blacklisted_denoms',
      AllWhitelistedAddresses: 'ratelimit/whitelisted_addresses',
    },
  ],
  'ibc.applications.transfer.v1.Query': [
    '/ibc/apps/transfer/v1',
    {
      Params: 'params',
      Denoms: 'denoms',
      Denom: 'denoms/{hash=**}',
      DenomHash: 'denom_hashes/{trace=**}',
      EscrowAddress: 'channels/{channel_id}/ports/{port_id}/escrow_address',
      TotalEscrowForDenom: 'total_escrow/{denom=**}',
      DenomTraces: 'denom_traces',
      DenomTrace: 'denom_traces/{hash=**}',
    },
  ],
  'ibc.core.channel.v1.Query': [
    '/ibc/core/channel/v1',
    {
      Channel: 'channels/{channel_id}/ports/{port_id}',
      Channels: 'channels',
      ConnectionChannels: 'connections/{connection}/channels',
      ChannelClientState: 'channels/{channel_id}/ports/{port_id}/client_state',
      ChannelConsensusState:
        'channels/{channel_id}/ports/{port_id}/consensus_state/revision/{revision_number}/height/{revision_height}',
      PacketCommitment: 'channels/{channel_id}/ports/{port_id}/packet_commitments/{sequence}',
      PacketCommitments: 'channels/{channel_id}/ports/{port_id}/packet_commitments',
      PacketReceipt: 'channels/{channel_id}/ports/{port_id}/packet_receipts/{sequence}',
      PacketAcknowledgement: 'channels/{channel_id}/ports/{port_id}/packet_acks/{sequence}',
      PacketAcknowledgements: 'channels/{channel_id}/ports/{port_id}/packet_acknowledgements',
      UnreceivedPackets:
        'channels/{channel_id}/ports/{port_id}/packet_commitments/{packet_commitment_sequences}/unreceived_packets',
      UnreceivedAcks:
        'channels/{channel_id}/ports/{port_id}/packet_commitments/{packet_ack_sequences}/unreceived_acks',
      NextSequenceReceive: 'channels/{channel_id}/ports/{port_id}/next_sequence',
      NextSequenceSend: 'channels/{channel_id}/ports/{port_id}/next_sequence_send',
    },
  ],
  'ibc.core.channel.v2.Query': [
    '/ibc/core/channel/v2',
    {
      NextSequenceSend: 'clients/{client_id}/next_sequence_send',
      PacketCommitment: 'clients/{client_id}/packet_commitments/{sequence}',
      PacketCommitments: 'clients/{client_id}/packet_commitments',
      PacketAcknowledgement: 'clients/{client_id}/packet_acks/{sequence}',
      PacketAcknowledgements: 'clients/{client_id}/packet_acknowledgements',
      PacketReceipt: 'clients/{client_id}/packet_receipts/{sequence}',
      UnreceivedPackets: 'clients/{client_id}/packet_commitments/{sequences}/unreceived_packets',
      UnreceivedAcks: 'clients/{client_id}/packet_commitments/{packet_ack_sequences}/unreceived_acks',
    },
  ],
  'ibc.core.client.v1.Query': [
    '/ibc/core/client/v1',
    {
      ClientState: 'client_states/{client_id}',
      ClientStates: 'client_states',
      ConsensusState: 'consensus_states/{client_id}/revision/{revision_number}/height/{revision_height}',
      ConsensusStates: 'consensus_states/{client_id}',
      ConsensusStateHeights: 'consensus_states/{client_id}/heights',
      ClientStatus: 'client_status/{client_id}',
      ClientParams: 'params',
      ClientCreator: 'client_creator/{client_id}',
      UpgradedClientState: 'upgraded_client_states',
      UpgradedConsensusState: 'upgraded_consensus_states',
      VerifyMembership: 'POST verify_membership',
    },
  ],
  'ibc.core.client.v2.Query': [
    '/ibc/core/client/v2',
    { CounterpartyInfo: 'counterparty_info/{client_id}', Config: 'config/{client_id}' },
  ],
  'ibc.core.connection.v1.Query': [
    '/ibc/core/connection/v1',
    {
      Connection: 'connections/{connection_id}',
      Connections: 'connections',
      ClientConnections: 'client_connections/{client_id}',
      ConnectionClientState: 'connections/{connection_id}/client_state',
      ConnectionConsensusState:
        'connections/{connection_id}/consensus_state/revision/{revision_number}/height/{revision_height}',
      ConnectionParams: 'params',
    },
  ],
  'portcullis.capability.v1.Query': [
    '/portcullis/capability/v1',
    { Holdings: 'holdings/{module=**}', Authority: 'authority/{resource=**}' },
  ],
  'portcullis.chain.v1.Query': ['/portcullis/chain/v1', { Params: 'params', Validators: 'validators' }],
  'portcullis.client.v1.Query': ['/portcullis/client/v1', { Export: 'export' }],
  'portcullis.flow.v1.Query': [
    '/portcullis/flow/v1',
    { Flows: 'flows/{module=**}', Flow: 'flow/{id}/{module=**}' },
  ],
  'portcullis.lightclients.module.v1.Query': [
    '/portcullis/lightclients/module/v1',
    { ClientTypes: 'client_types' },
  ],
  'portcullis.module.v1.Query': [
    '/portcullis/module/v1',
    {
      Modules: 'modules',
      Module: 'modules/{name=**}',
      Code: 'code/{code_hash}',
      Methods: 'methods/{module=**}',
      Call: ['call/{module=**}', 'POST call'],
      Policy: 'policy',
      Rulings: 'rulings',
    },
  ],
  'portcullis.port.v1.Query': ['/portcullis/port/v1', { Owner: 'owners/{port_id}', Routes: 'routes' }],
  'portcullis.schedule.v1.Query': ['/portcullis/schedule/v1', { Calls: 'calls/{module=**}' }],
};
