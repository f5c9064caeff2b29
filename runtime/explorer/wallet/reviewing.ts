// Puts the user's review between the client and the wallet, which shows a direct transaction only as bytes.
import type { OfflineSigner } from '@cosmjs/proto-signing';
import { fromAmino } from '../../codec/amino/json.ts';
import { fail } from '../../codec/errors.ts';
import type { Infer } from '../../codec/protobuf.ts';
import { MsgExecute } from '../../codec/schemas/module.ts';
import { AuthInfo, TxBody } from '../../codec/schemas/tx.ts';
import { decodeValue } from '../../codec/values.ts';
import { signsDirectly } from '../../kits/client/signing.ts';
import type { Review } from '../calls.ts';

export class Cancelled extends Error {}

function only<Message>(messages: readonly Message[]): Message {
  return messages.length === 1 ? (messages[0] as Message) : fail('INVALID_REQUEST', 'a form signs one call');
}

/** The review is read from the very document that the wallet is then given. */
export function withReview(
  signer: OfflineSigner,
  confirm: (review: Review) => Promise<boolean>,
): OfflineSigner {
  async function review(
    message: Infer<typeof MsgExecute>,
    terms: Pick<Review, 'chainId' | 'gas' | 'fee'>,
  ): Promise<void> {
    const args = message.args.length === 0 ? undefined : decodeValue(message.args);
    if (!(await confirm({ ...message, args, ...terms }))) throw new Cancelled();
  }
  const getAccounts: OfflineSigner['getAccounts'] = () => signer.getAccounts();
  if (signsDirectly(signer)) {
    return {
      getAccounts,
      async signDirect(address, document) {
        const { amount = [], gasLimit } = AuthInfo.decode(document.authInfoBytes).fee ?? {};
        const message = MsgExecute.decode(only(TxBody.decode(document.bodyBytes).messages).value);
        await review(message, { chainId: document.chainId, gas: String(gasLimit), fee: amount });
        return signer.signDirect(address, document);
      },
    };
  }
  return {
    getAccounts,
    async signAmino(address, document) {
      const { gas, amount } = document.fee;
      const message = fromAmino(MsgExecute, only(document.msgs).value) as Infer<typeof MsgExecute>;
      await review(message, { chainId: document.chain_id, gas, fee: amount });
      return signer.signAmino(address, document);
    },
  };
}
