/** The card that draws one row of a table: a vertex, an edge or a group, and its surroundings. */
import { send } from '../lib/api.js';
import { card, fill, h, slot } from '../lib/dom.js';
import { counted, number, shortened } from '../lib/format.js';
import { curlButton } from './curl.js';
import { drawNetwork } from './network.js';
import { attempt, loading, notice } from './states.js';

/** @import { Graph, Job, Row, Subgraph } from '../lib/types.js' */

/** @typedef {{vertex: string[], left: string[], right: string[]}} Selection */

const MAX_VERTICES = 100;
const MAX_EDGES = 2500;
const MAX_QUERY = 6000; // bytes of labels; proxies refuse addresses not much longer

/** @param {string[]} columns */
export const canDraw = (columns) =>
  ['vertex', 'vertices', 'source', 'left', 'a'].some((name) => columns.includes(name));

/**
 * @param {Row} row
 * @param {boolean} bipartite
 * @returns {Selection}
 */
function selectionOf(row, bipartite) {
  const none = { vertex: [], left: [], right: [] };
  if (row.left) return { ...none, left: row.left, right: row.right };
  if (row.side) return { ...none, [row.side]: [row.vertex] };
  if (row.source && bipartite) return { ...none, left: [row.source], right: [row.target] };
  const ends = [row.vertex, row.source, row.target, row.a, row.b, row.c].filter(Boolean);
  return { ...none, vertex: row.vertices ?? ends };
}

/**
 * Takes labels from each list in turn, so that a cut group keeps both its sides.
 * @param {Selection} whole
 */
function cutToFit(whole) {
  /** @type {Selection} */
  const part = { vertex: [], left: [], right: [] };
  let [count, bytes] = [0, 0];
  for (let i = 0; i < MAX_VERTICES; i++) {
    for (const name of /** @type {const} */ (['vertex', 'left', 'right'])) {
      const label = whole[name][i];
      if (label === undefined) continue;
      bytes += encodeURIComponent(label).length + 8;
      if (count === MAX_VERTICES || (count > 0 && bytes > MAX_QUERY)) return part;
      part[name].push(label);
      count++;
    }
  }
  return part;
}

/** @param {Selection} selection */
const sizeOf = ({ vertex, left, right }) => vertex.length + left.length + right.length;

/**
 * @param {Subgraph} subgraph
 * @param {number} asked
 * @param {number} size
 */
function cuts(subgraph, asked, size) {
  const drawn = number(subgraph.vertices.length);
  return [
    asked < size && `This group is too large to draw, so this is ${number(asked)} of its ${number(size)} vertices. The download has them all.`,
    subgraph.total_vertices > subgraph.vertices.length && `Cut to the ${drawn} most closely joined of ${number(subgraph.total_vertices)} vertices.`,
    subgraph.edges.length === MAX_EDGES && !subgraph.complete && `Only ${number(MAX_EDGES)} edges are drawn.`,
  ].filter(Boolean).join(' ');
}

/**
 * @param {Job} job
 * @param {Graph} graph
 * @param {AbortSignal} signal
 */
export function drawingCard(job, graph, signal) {
  const around = h('input', { type: 'checkbox', onchange: () => attempt(body, draw) });
  const [heading, body] = [h('span', {}, 'Drawing'), slot()];
  let whole = selectionOf({}, false);
  let version = job.version;
  let drawing = new AbortController();
  signal.addEventListener('abort', () => drawing.abort());
  const call = () => ({ path: `v1/graphs/${graph.id}/subgraph`, query: { ...cutToFit(whole),
    neighbors: around.checked, max_vertices: MAX_VERTICES, max_edges: MAX_EDGES, version } });

  async function draw() {
    drawing.abort();
    const { signal: stale } = (drawing = new AbortController());
    /** @type {Subgraph} */
    const subgraph = await send(call(), stale);
    const size = `${counted(subgraph.vertices.length, 'vertex', 'vertices')} and ${counted(subgraph.edges.length, 'edge')}`;
    const picture = h('div', { class: 'picture network', role: 'img', 'aria-label': `A drawing of ${size}` });
    const cut = cuts(subgraph, sizeOf(cutToFit(whole)), sizeOf(whole));
    const when = graph.version > 1 ? `, as in version ${version}` : '';
    fill(body, picture, cut ? notice('warning', cut) : h('small', {}, `${size}${when}. Drag to rearrange; click, then scroll, to zoom.`));
    await drawNetwork(picture, subgraph, (i) => {
      const { side, vertex } = subgraph.vertices[i];
      return side ? side === 'right' : whole.right.includes(vertex);
    }, stale);
  }

  fill(body, loading());
  const element = card(heading, [h('label', {}, around, 'Surroundings'), curlButton(call)], body);
  return {
    element,
    /**
     * @param {number} position
     * @param {Row} row
     */
    show(position, row) {
      whole = selectionOf(row, Boolean(graph.bipartite));
      // A group that the first batch removed is whole in the version before. Later batches start
      // between versions.
      version = row.change === 'removed' && row.batch === 1 ? (job.params.from ?? job.version - 1) : job.version;
      around.checked = sizeOf(whole) === 1 || 'source' in row;
      const kind = row.change ? `, ${row.change}` : '';
      heading.textContent = row.vertex ? shortened(row.vertex, 28) : `Row ${number(position + 1)}${kind}`;
      return attempt(body, draw);
    },
  };
}
