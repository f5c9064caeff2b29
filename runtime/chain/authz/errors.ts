import { defineErrors } from '../../codec/errors.ts';

export const authzErrors = defineErrors('authz', {
  AUTHORIZATION_NOT_FOUND: 2,
  INVALID_EXPIRATION: 3,
  UNKNOWN_AUTHORIZATION: 4,
  AUTHORIZATION_EXPIRED: 6,
  GRANTEE_IS_GRANTER: 7,
});
