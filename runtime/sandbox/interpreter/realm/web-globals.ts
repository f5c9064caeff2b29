// What libraries expect of any host. A module may put its own in their place, as on other hosts.
import { decodeBinaryText, encodeBinaryText } from '../../binary-text.ts';

export const WEB_GLOBALS = {
  self: globalThis,
  global: globalThis,
  atob: (text: unknown): string => decodeBinaryText(`${text}`),
  btoa: (text: unknown): string => encodeBinaryText(`${text}`),
};
