/** Rows of any table of the API, a page at a time, with its downloads. */
import { download, send } from '../lib/api.js';
import { button, fill, h, row, slot, table } from '../lib/dom.js';
import { number, shown, title } from '../lib/format.js';
import { curlButton } from './curl.js';
import { attempt, loading, statusBadge } from './states.js';

/** @import { Page, Row } from '../lib/types.js' */

const FORMAT_NAMES = /** @type {Record<string, string>} */ ({ graphml: 'GraphML', mtx: 'Matrix Market' });
const REAL_COLUMNS = ['centrality', 'clustering'];

/**
 * @param {string} column
 * @param {any} value
 */
function cell(column, value) {
  if (column === 'change') return statusBadge(value);
  return REAL_COLUMNS.includes(column) ? value.toFixed(6) : shown(value);
}

/**
 * @param {Page} page
 * @param {(index: number) => HTMLElement} [action] A button for each row.
 */
function rowsOf({ columns, rows }, action) {
  /** @type {Parameters<typeof table>[0]} */
  const heading = columns.map((name) =>
    ({ title: title(name), kind: typeof rows[0][name] === 'number' ? 'number' : undefined }));
  if (action) heading.push({ title: 'Drawing', kind: 'actions' });
  return table(heading, rows.map((values, i) =>
    [...columns.map((name) => cell(name, values[name])), ...(action ? [action(i)] : [])]));
}

/**
 * @param {string} path
 * @param {string[]} formats
 * @param {Element} outcome
 */
const downloads = (path, formats, outcome) => row(h('small', {}, 'Download'), formats.map((format) =>
  button(FORMAT_NAMES[format] ?? format.toUpperCase(),
    () => attempt(outcome, () => download({ path: `${path}.${format}` })), 'quiet')));

/**
 * @param {object} source
 * @param {string} source.path
 * @param {string[]} source.formats
 * @param {number} source.size Rows on a page.
 * @param {number} [source.start] The row to show first, from 0.
 * @param {(position: number, values: Row, byUser: boolean) => void} [source.onChoose] Adds a button
 *   to each row. The first row shown is chosen at once.
 * @param {(offset: number) => void} [source.onTurn]
 * @param {AbortSignal} signal
 */
export function pagedTable({ path, formats, size, start = 0, onChoose, onTurn }, signal) {
  let [offset, total, chosen] = [0, 0, -1];
  const [body, outcome] = [slot(), slot()];
  const place = h('span', { class: 'muted', role: 'status' });
  const previous = button('Previous', () => turnTo(offset - size));
  const next = button('Next', () => turnTo(offset + size));
  const jump = h('input', { type: 'number', min: 1, class: 'narrow', placeholder: 'Go to row',
    'aria-label': 'Go to row', onchange: () => turnTo(Math.min(Number(jump.value), total) - 1) });
  const pager = h('div', { class: 'row grow', hidden: true }, previous, next, jump, place);
  const call = () => ({ path, query: { offset, limit: size } });

  /** @param {Page} page */
  function show(page) {
    const first = offset;
    /** @param {number} index */
    function choose(index, byUser = true) {
      chosen = first + index;
      show(page);
      if (byUser) body.querySelectorAll('button')[index].focus({ preventScroll: true });
      onChoose?.(chosen, page.rows[index], byUser);
    }
    if (onChoose && chosen < 0) return choose(Math.min(start - first, page.rows.length - 1), false);
    fill(body, rowsOf(page, onChoose && ((index) => button('Draw', () => choose(index), 'quiet'))));
    body.querySelectorAll('tbody tr').forEach((line, i) => line.classList.toggle('chosen', first + i === chosen));
    place.textContent = `${number(first + 1)}–${number(first + page.rows.length)} of ${number(total)}`;
    [previous.disabled, next.disabled, pager.hidden] = [first === 0, first + size >= total, total <= size];
  }

  /**
   * @param {number} position
   * @returns {Promise<void>}
   */
  function turnTo(position) {
    const wanted = (offset = Math.max(0, Math.floor(position / size) * size));
    return attempt(body, async () => {
      /** @type {Page} */
      const page = await send(call(), signal);
      total = page.total;
      if (wanted !== offset) return;
      if (total > 0 && page.rows.length === 0) return turnTo(total - 1);
      if (total === 0) return fill(body, h('p', { class: 'muted' }, 'This table has no rows.'));
      onTurn?.(offset);
      show(page);
    });
  }

  fill(body, loading());
  turnTo(start);
  return h('div', { class: 'stack' }, body, outcome, row(pager, downloads(path, formats, outcome),
    curlButton(() => [call(), { path: `${path}.${formats[0]}` }])));
}
