// BIP-173, for the addresses of other chains. The host spells only this chain's, and `@scure/base` would add two fifths
// to this module's code, which every packet pays to load.
const ALPHABET = 'qpzry9x8gf2tvdw0s3jn54khce6mua7l';
const GENERATOR = [0x3b6a57b2, 0x26508e6d, 0x1ea119fa, 0x3d4233dd, 0x2a1462b3];

function remainder(words: readonly number[]): number {
  return words.reduce((rest, word) => {
    const shifted = ((rest & 0x1ffffff) << 5) ^ word;
    return GENERATOR.reduce((sum, term, bit) => ((rest >> (25 + bit)) & 1 ? sum ^ term : sum), shifted);
  }, 1);
}

export function encodeBech32(prefix: string, bytes: Uint8Array): string {
  if (!/^[!-@[-~]{1,83}$/.test(prefix))
    throw new Error("the prefix must be that of the other chain's addresses");
  const codes = [...prefix].map((letter) => letter.charCodeAt(0));
  const words = Array.from({ length: Math.ceil((bytes.length * 8) / 5) }, (_, index) => {
    const [at, skipped] = [(index * 5) >> 3, (index * 5) & 7];
    return ((((bytes[at] as number) << 8) | (bytes[at + 1] ?? 0)) >> (11 - skipped)) & 31;
  });
  const head = [...codes.map((code) => code >> 5), 0, ...codes.map((code) => code & 31)];
  const checksum = remainder([...head, ...words, 0, 0, 0, 0, 0, 0]) ^ 1;
  const checks = [25, 20, 15, 10, 5, 0].map((shift) => (checksum >> shift) & 31);
  return `${prefix}1${[...words, ...checks].map((word) => ALPHABET[word]).join('')}`;
}
