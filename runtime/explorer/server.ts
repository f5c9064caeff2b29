import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import { ChainError, fail, quote } from '../codec/errors.ts';
import type { Settings } from '../node/home/settings.ts';
import { Allowance, NODE_LIMITS, RateLimited, Unavailable } from '../node/limits.ts';
import { createLog, reasonOf } from '../node/log.ts';
import { Bodies, listen, listenOnUsual, type Listener } from '../node/network.ts';
import { RateLimits } from '../node/rate-limits.ts';
import { failure } from '../node/rpc/dispatch.ts';
import { sourcesFor, type ExplorerSources, type Sources } from '../node/running.ts';
import type { Answers, Problem } from './answers.ts';
import { ASSETS, loadFiles, type Files } from './assets.ts';
import { Chain, isAbsence } from './chain.ts';
import { answerForm } from './form-rpc.ts';
import { EXPLORER_LIMITS } from './limits.ts';
import { checkMayRead, checkMaySend } from './origins.ts';
import { authority } from './pages/authority.ts';
import { block, blocks } from './pages/blocks.ts';
import { channel, channels, routes } from './pages/channels.ts';
import { client, clients } from './pages/clients.ts';
import { flow, flows } from './pages/flows.ts';
import { hops } from './pages/hops.ts';
import { incoming } from './pages/incoming.ts';
import { balances, methods, module, modules, source } from './pages/modules.ts';
import { packet, packets } from './pages/packets.ts';
import { parameters } from './pages/parameters.ts';
import { scheduledRuns, waitingCalls } from './pages/schedule.ts';
import { search } from './pages/search.ts';
import { events, messages, transaction, transactions } from './pages/transactions.ts';
import { validators } from './pages/validators.ts';
import { wallet } from './pages/wallet.ts';
import { Request } from './request.ts';
import { reveal } from './reveal.ts';

const USUAL_PORT = 26_650;

const ROUTES: {
  readonly [Name in keyof Answers]: (chain: Chain, request: Request) => Promise<Answers[Name]>;
} = {
  status: (chain) => chain.status(),
  search,
  blocks,
  block,
  transactions,
  transaction,
  messages,
  events,
  modules,
  module,
  methods,
  balances,
  incoming,
  source,
  flows,
  flow,
  waitingCalls,
  scheduledRuns,
  clients,
  client,
  channels,
  channel,
  routes,
  packets,
  packet,
  hops,
  authority,
  validators,
  parameters,
  wallet,
};

/** With Trusted Types and no policy, the browser refuses to parse any string as markup or code. */
const CONTENT_SECURITY_POLICY = [
  "default-src 'none'",
  ...['script', 'style', 'img', 'connect'].map((kind) => `${kind}-src 'self'`),
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
  "require-trusted-types-for 'script'",
  "trusted-types 'none'",
].join('; ');

const HEADERS = {
  'content-security-policy': CONTENT_SECURITY_POLICY,
  'cross-origin-resource-policy': 'same-origin',
  'x-content-type-options': 'nosniff',
  'referrer-policy': 'no-referrer',
  'cache-control': 'no-store',
};

function send(response: ServerResponse, status: number, type: string, body: string | Uint8Array): void {
  response.writeHead(status, { ...HEADERS, 'content-type': type }).end(body);
}

/** Every text that the page shows leaves through here, but for those of a form. */
function sendJson(response: ServerResponse, status: number, value: unknown): void {
  const text = JSON.stringify(value, (_, item: unknown) => (typeof item === 'string' ? reveal(item) : item));
  send(response, status, 'application/json', text);
}

function statusFor(error: unknown): number {
  if (error instanceof Unavailable) return error instanceof RateLimited ? 429 : 503;
  return error instanceof ChainError ? (isAbsence(error) ? 404 : 400) : 500;
}

/** Serves the explorer. It holds no key: all that it writes is what a visitor's wallet has signed. */
export async function serveExplorer(
  sources: ExplorerSources,
  settings: Settings,
  limits = new RateLimits(settings),
  morePeers = (): string[] => [],
): Promise<Listener> {
  const log = createLog(settings.logLevel, { source: 'explorer' });
  const requests = new Allowance(EXPLORER_LIMITS.requestsAtOnce, 'the explorer is busy; try again');
  let files: Promise<Files> | undefined;

  const bodies = new Bodies();
  const sourcesOf = ({ socket, headers }: IncomingMessage): Sources =>
    sourcesFor(limits.clientOf(socket.remoteAddress, headers), sources);

  async function answerPost(request: IncomingMessage, response: ServerResponse): Promise<void> {
    checkMaySend(request, settings);
    const text = await bodies.read(request, (body) =>
      requests.during(1, () => answerForm(sourcesOf(request), body.toString())),
    );
    send(response, 200, 'application/json', text);
  }

  async function answer(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const { url = '/' } = request;
    const { pathname, searchParams } =
      URL.parse(url, 'http://explorer') ?? fail('INVALID_REQUEST', `${quote(url)} is not a path`);
    if (Object.hasOwn(ASSETS, pathname)) {
      const { file, type } = ASSETS[pathname as keyof typeof ASSETS];
      return send(response, 200, type, (await (files ??= loadFiles())).get(file) as Uint8Array);
    }
    const name = /^\/api\/(\w+)$/.exec(pathname)?.[1] ?? '';
    if (!Object.hasOwn(ROUTES, name)) fail('NOT_FOUND', `there is nothing at ${quote(pathname)}`);
    checkMayRead(request, settings);
    const route = ROUTES[name as keyof Answers];
    const peers = [...(settings.explorerPeers ?? []), ...morePeers()];
    const chain = new Chain(sourcesOf(request), peers, settings.publicAddresses ?? sources.addresses);
    sendJson(response, 200, await requests.during<unknown>(1, () => route(chain, new Request(searchParams))));
  }

  async function respond(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const isForm = request.method === 'POST' && request.url === '/rpc';
    if (!isForm && request.method !== 'GET' && request.method !== 'HEAD')
      return void response.writeHead(405, { allow: 'GET, HEAD', connection: 'close' }).end();
    try {
      await (isForm ? answerPost : answer)(request, response);
    } catch (error) {
      const [status, message] = [statusFor(error), reasonOf(error)];
      if (status === 500) log.error('a request failed', { path: request.url, reason: message });
      const code = status === 500 ? 'NODE_FAULT' : (error as ChainError | Unavailable).code;
      if (!isForm) return sendJson(response, status, { code, message } satisfies Problem);
      send(response, status, 'application/json', failure(1, 'request', message));
      // The rest is thrown away as it comes, so that the page can read the answer.
      request.resume();
    }
  }

  const { requestMilliseconds } = NODE_LIMITS;
  const options = { requestTimeout: requestMilliseconds, headersTimeout: requestMilliseconds };
  return listenOnUsual(settings.explorerPort, USUAL_PORT, (port) => {
    const server = createServer(options, (request, response) => void respond(request, response));
    return listen(server, 'the explorer', { host: settings.explorerHost, port });
  });
}
