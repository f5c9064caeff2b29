import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome'];

export const PHONE = { viewport: { width: 390, height: 844 } };

export function launchChromium() {
  const places = (process.env.PATH ?? '')
    .split(delimiter)
    .flatMap((folder) => NAMES.map((name) => join(folder, name)));
  const executablePath = process.env.CHROMIUM || places.find(existsSync);
  if (executablePath === undefined)
    throw new Error('Chromium is not on the PATH; run test/interop/install, or set CHROMIUM');
  // Left to itself, Chromium calls its maker's servers.
  const args = [
    '--disable-gpu',
    '--disable-quic',
    '--no-first-run',
    '--disable-background-networking',
    '--disable-component-update',
    '--disable-sync',
    '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
  ];
  return chromium.launch({ executablePath, args });
}

/** A tab on one node's explorer. It notes every request, and in `mishaps` all that no page may do. */
export async function openTab(browser, { explorer }, options) {
  const page = await browser.newPage({ viewport: { width: 1440, height: 860 }, ...options });
  page.setDefaultTimeout(120_000);
  const [requests, mishaps] = [[], []];
  await page.route('**', (route) => {
    const { origin, href } = new URL(route.request().url());
    requests.push(href);
    return origin === explorer ? route.continue() : (mishaps.push(`a request for ${href}`), route.abort());
  });
  page.on('pageerror', (error) => mishaps.push(`an error: ${error.message}`));
  page.on('dialog', (dialog) => (mishaps.push(`a dialog: ${dialog.message()}`), dialog.dismiss()));
  page.on('websocket', (socket) => mishaps.push(`a websocket to ${socket.url()}`));
  await page.exposeFunction('reportViolation', (directive) => mishaps.push(`a violation of ${directive}`));
  await page.addInitScript(() =>
    globalThis.addEventListener('securitypolicyviolation', (event) =>
      globalThis.reportViolation(event.violatedDirective),
    ),
  );

  /** Opens a page afresh, waits until all its parts have their answers, and gives its text. */
  async function visit(name, parameters = {}) {
    // By way of a page that shows nothing, which is much quicker than loading the script again.
    await page.goto(`${explorer}/#/nowhere`);
    await page.getByText('No such page').waitFor();
    await page.goto(`${explorer}/#/${name}?${new URLSearchParams(parameters)}`);
    await page.getByText('No such page').waitFor({ state: 'detached' });
    return read();
  }

  async function read() {
    await page.locator('main:not(:empty):not(:has(.loading))').waitFor();
    if (await page.locator('main :is(img, script, b, a:not([href^="#/"]))').count())
      mishaps.push(`markup at ${page.url()}`);
    const isTooWide = await page
      .locator('html, .scrolling')
      .evaluateAll((all) => all.some(({ scrollWidth, clientWidth }) => scrollWidth > clientWidth));
    if (isTooWide && page.viewportSize().width === PHONE.viewport.width)
      mishaps.push(`a sideways scroll at ${page.url()}`);
    return page.locator('main').textContent();
  }
  return { page, requests, mishaps, visit, read };
}
