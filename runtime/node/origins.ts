// Which web pages may call a node.

/** Pages that this machine serves, and wallets' extensions. */
export const LOCAL_ORIGINS: readonly string[] = [
  ...['localhost', '127.0.0.1', '[::1]'].flatMap((host) => [`http://${host}`, `http://${host}:*`]),
  'https://localhost:*',
  'chrome-extension://*',
  'moz-extension://*',
];

/** As in CometBFT, one `*` in a pattern stands for any text. */
export function allowsOrigin(patterns: readonly string[], origin: string): boolean {
  return patterns.some((pattern) => {
    const star = pattern.indexOf('*');
    if (star < 0) return pattern === origin;
    return origin.startsWith(pattern.slice(0, star)) && origin.slice(star).endsWith(pattern.slice(star + 1));
  });
}
