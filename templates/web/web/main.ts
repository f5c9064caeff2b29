import { PortcullisClient, type Receipt } from 'portcullis/client';
import type greeter from '../src/greeter.ts';
import { loadConfig, type Config } from './config.ts';
import { addJourney, addRow, element, find, onSubmit, showProblem } from './view.ts';
import { askFaucet, connectWallet } from './wallet.ts';

/** The client that signs, once the wallet is connected. */
let wallet: PortcullisClient;

async function showBalance(): Promise<void> {
  const balance = await wallet.balance(wallet.address);
  find('balance').textContent = `${balance.toLocaleString('en')} ${wallet.params.denom}`;
  // An account is on the chain only once it has had tokens.
  find<HTMLFieldSetElement>('actions').disabled = balance === 0n;
  find('hint').textContent = balance === 0n ? 'This account needs tokens before it can send anything.' : '';
}

async function connect(config: Config, here: PortcullisClient): Promise<void> {
  wallet = await connectWallet(config, here);
  find('address').textContent = wallet.address;
  find<HTMLInputElement>('receiver').value = wallet.address;
  await showBalance();
  find('connect').hidden = true;
  find('account').hidden = false;
}

/** Goes on after it has returned, so that the next packet need not wait for this one. */
async function follow(config: Config, title: string, receipt: Receipt): Promise<void> {
  if (!receipt.ok) throw new Error(receipt.error.message);
  const onProgress = addJourney(title);
  wallet
    .waitForTransfer(receipt.hash, { peers: [config.counterparty], onProgress })
    .then(showBalance)
    .catch(showProblem);
  await showBalance();
}

async function showGreetings(there: PortcullisClient): Promise<void> {
  // `typeof greeter` types each method's argument and result.
  const module = there.module<typeof greeter>('greeter');
  let shown = 0;
  function show(count: number, text: string): void {
    if (count <= shown) return;
    addRow('greetings', element('span', 'count', `#${count}`), element('bdi', 'text', text));
    shown = count;
  }
  // In this order, a greeting that comes between the two is not missed.
  const events = await module.events({ types: { greeted: { count: Number, text: String } } });
  const received = await module.query('received');
  if (received) show(received.count, received.last);
  for await (const { attributes } of events) show(attributes.count, attributes.text);
}

async function start(): Promise<void> {
  const config = await loadConfig();
  const [here, there] = await Promise.all([
    PortcullisClient.connect(config.rpc),
    PortcullisClient.connect(config.counterparty),
  ]);
  const { chainId, denom } = here.params;
  find('route').textContent = `${chainId} ⇄ ${there.params.chainId}`;
  find('there').textContent = there.params.chainId;
  find('denom').textContent = denom;
  find('faucet').hidden = config.faucet === undefined;

  onSubmit('connect', () => connect(config, here));
  window.addEventListener('keplr_keystorechange', () => wallet && connect(config, here).catch(showProblem));
  onSubmit('faucet', () => askFaucet(config.faucet as string, wallet.address).then(showBalance));
  onSubmit('greet', async (field) => {
    const args = { channel: config.channels.greeter, text: field('text') };
    await follow(
      config,
      `“${args.text}”`,
      await wallet.module<typeof greeter>('greeter').execute('greet', args),
    );
  });
  onSubmit('transfer', async (field) => {
    const [amount, receiver] = [field('amount'), field('receiver')];
    const sent = await wallet.transfer({
      channel: config.channels.transfer,
      amount: amount + denom,
      receiver,
    });
    const short = receiver.length > 20 ? `${receiver.slice(0, 12)}…${receiver.slice(-6)}` : receiver;
    await follow(config, `${amount} ${denom} to ${short}`, sent);
  });
  find('connect').hidden = false;
  await showGreetings(there);
}

start().catch(showProblem);
