import { GenericAuthorization, MsgExec, MsgGrant } from '../../runtime/codec/schemas/authz.ts';

export const generic = ({ typeUrl }) => GenericAuthorization.pack({ msg: typeUrl });

export const grant = (granter, grantee, authorization, expiration) =>
  MsgGrant.pack({ granter: granter.address, grantee: grantee.address, grant: { authorization, expiration } });

export const exec = (grantee, ...msgs) => MsgExec.pack({ grantee: grantee.address, msgs });
