import type { TestAccount } from '../../kits/testing/accounts.ts';
import type { Home } from '../../node/home/home.ts';
import { UsageError } from '../output.ts';
import { keyFromMnemonic } from '../wallet/secrets.ts';

export async function toSigner({
  address,
  mnemonic,
}: {
  address: string;
  mnemonic: string;
}): Promise<TestAccount> {
  return { address, privateKey: await keyFromMnemonic(mnemonic) };
}

/** A home's first test account, which deploys, and its last, which relays. */
export async function readSigners(home: Home): Promise<TestAccount[]> {
  const [first, ...others] = home.readTestAccounts();
  const last = others.at(-1);
  if (first === undefined || last === undefined) {
    throw new UsageError(
      `--pair and --watch sign with test accounts, which ${home.directory} lacks; choose another --home`,
    );
  }
  return Promise.all([first, last].map(toSigner));
}
