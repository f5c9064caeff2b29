// Anyone can write a greeting, and any chain an error. So all text is set as text, and never parsed as markup.
import type { Journey } from 'portcullis/client';

const MAX_ROWS = 20;

export const find = <Found extends HTMLElement = HTMLElement>(id: string) =>
  document.getElementById(id) as Found;

export function element(tag: string, className: string, ...children: (Node | string)[]): HTMLElement {
  const made = Object.assign(document.createElement(tag), { className });
  made.append(...children);
  return made;
}

export function addRow(list: string, ...children: Node[]): void {
  find(list).prepend(element('li', '', ...children));
  find(list).children[MAX_ROWS]?.remove();
}

export function showProblem(problem: unknown): void {
  find('problem').textContent = problem instanceof Error ? problem.message : String(problem);
}

/** Runs `work` when the form is submitted, and shows what goes wrong. */
export function onSubmit(id: string, work: (field: (name: string) => string) => Promise<void>): void {
  const form = find<HTMLFormElement>(id);
  const button = form.querySelector('button') as HTMLButtonElement;
  form.addEventListener('submit', async (event) => {
    event.preventDefault();
    const fields = new FormData(form);
    showProblem('');
    button.disabled = true;
    await work((name) => String(fields.get(name)).trim()).catch(showProblem);
    button.disabled = false;
  });
}

/** Adds a row for a packet. The function that it gives draws how far the packet has come. */
export function addJourney(title: string): (journey: Journey) => void {
  const [steps, cause] = [element('ol', 'steps'), element('p', 'cause')];
  addRow('journeys', element('bdi', 'title', title), steps, cause);
  return ({ outcome, hops: [hop], failure }) => {
    const hasFailed = outcome === 'error' || outcome === 'timeout';
    const arrival =
      hop?.status === 'error' ? 'Refused' : hop?.status === 'timeout' ? 'Timed out' : 'Received';
    steps.replaceChildren(
      element('li', 'done', 'Sent'),
      element('li', failure ? 'failed' : hop?.status === 'in flight' ? '' : 'done', arrival),
      element('li', outcome === 'pending' ? '' : 'done', hasFailed ? 'Returned' : 'Acknowledged'),
    );
    steps.dataset.outcome = outcome;
    cause.textContent = failure?.cause ?? '';
  };
}
