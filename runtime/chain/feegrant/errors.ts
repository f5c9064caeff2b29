import { defineErrors } from '../../codec/errors.ts';

export const feegrantErrors = defineErrors('feegrant', {
  FEE_LIMIT_EXCEEDED: 2,
  FEE_ALLOWANCE_EXPIRED: 3,
  INVALID_DURATION: 4,
  NO_ALLOWANCE: 5,
  NO_ALLOWED_MESSAGES: 6,
  MESSAGE_NOT_ALLOWED: 7,
});
