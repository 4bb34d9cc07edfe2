/** The router: it draws the view that the address names, and stops the one before. */
import { currentAddress, refresh } from './lib/address.js';
import { apiKey, setApiKey } from './lib/api.js';
import { fill, h, pageHeading } from './lib/dom.js';
import { attempt, failedView, loading } from './parts/states.js';
import { graphView } from './views/graph.js';
import { jobView } from './views/job.js';
import { graphsView, jobsView } from './views/lists.js';
import { referenceView } from './views/reference.js';
import { startView } from './views/start.js';

/** @import { Visit } from './lib/types.js' */

/** @type {[RegExp, (visit: Visit) => unknown][]} A group in the pattern is the view's `id`. */
const VIEWS = [
  [/^$/, startView],
  [/^graphs$/, graphsView],
  [/^graphs\/([\w-]+)$/, graphView],
  [/^jobs$/, jobsView],
  [/^jobs\/([\w-]+)$/, jobView],
  [/^api(?:\/(\w+))?$/, referenceView],
];

const main = /** @type {HTMLElement} */ (document.querySelector('main'));
const keyField = /** @type {HTMLInputElement} */ (document.getElementById('key'));
let leaving = new AbortController();

/** @param {Visit} visit */
function unknownView({ root }) {
  fill(root, pageHeading('No such page', h('a', { href: '#/' }, 'Start with a graph')));
}

function route() {
  leaving.abort();
  leaving = new AbortController();
  const { path, query } = currentAddress();
  for (const link of document.querySelectorAll('nav a')) {
    link.ariaCurrent = `#/${path}`.startsWith(link.getAttribute('href') ?? '') ? 'page' : null;
  }
  const [pattern, view] = VIEWS.find(([each]) => each.test(path)) ?? [/^/, unknownView];
  // Each visit has an element of its own, so a late answer cannot draw over the next view.
  const root = h('div', { class: 'stack' }, loading());
  fill(main, root);
  attempt(root, () => view({ root, id: path.match(pattern)?.[1] ?? '', query, signal: leaving.signal }), failedView);
}

/** @param {Event} event */
function useKey(event) {
  event.preventDefault();
  if (keyField.value.trim() === apiKey()) return;
  setApiKey(keyField.value.trim());
  // The first page has asked for nothing, and may be in the middle of a click.
  if (currentAddress().path) refresh();
}

keyField.value = apiKey();
keyField.addEventListener('change', useKey);
keyField.form?.addEventListener('submit', useKey);
addEventListener('hashchange', () => {
  route();
  main.focus({ preventScroll: true });
  scrollTo(0, 0);
});
// Pictures take their colours when they are drawn.
matchMedia('(prefers-color-scheme: dark)').addEventListener('change', () => {
  if (document.querySelector('.picture')) route();
});
route();
