import { message, type Infer } from '../protobuf.ts';

const PACKAGE = 'ibc.core.client.v2';

export const CounterpartyInfo = message(`${PACKAGE}.CounterpartyInfo`, {
  merklePrefix: [1, 'bytes', 'repeated'],
  clientId: [2, 'string'],
});
export type CounterpartyInfo = Infer<typeof CounterpartyInfo>;

export const Config = message(`${PACKAGE}.Config`, { allowedRelayers: [1, 'string', 'repeated'] });
export type Config = Infer<typeof Config>;

export const MsgRegisterCounterparty = message(`${PACKAGE}.MsgRegisterCounterparty`, {
  clientId: [1, 'string'],
  counterpartyMerklePrefix: [2, 'bytes', 'repeated'],
  counterpartyClientId: [3, 'string'],
  signer: [4, 'string'],
});
export type MsgRegisterCounterparty = Infer<typeof MsgRegisterCounterparty>;
export const MsgRegisterCounterpartyResponse = message(`${PACKAGE}.MsgRegisterCounterpartyResponse`, {});

export const MsgUpdateClientConfig = message(`${PACKAGE}.MsgUpdateClientConfig`, {
  clientId: [1, 'string'],
  config: [2, Config, 'required'],
  signer: [3, 'string'],
});
export type MsgUpdateClientConfig = Infer<typeof MsgUpdateClientConfig>;
export const MsgUpdateClientConfigResponse = message(`${PACKAGE}.MsgUpdateClientConfigResponse`, {});

export const QueryCounterpartyInfoRequest = message(`${PACKAGE}.QueryCounterpartyInfoRequest`, {
  clientId: [1, 'string'],
});
export const QueryCounterpartyInfoResponse = message(`${PACKAGE}.QueryCounterpartyInfoResponse`, {
  counterpartyInfo: [1, CounterpartyInfo],
});

export const QueryConfigRequest = message(`${PACKAGE}.QueryConfigRequest`, { clientId: [1, 'string'] });
export const QueryConfigResponse = message(`${PACKAGE}.QueryConfigResponse`, { config: [1, Config] });
