/** Adds graphs, and remembers where each came from so that it can be read again. */
import { send } from '../lib/api.js';
import { button, fill } from '../lib/dom.js';
import { progressBar } from './states.js';

/** @import { Call } from '../lib/api.js' */
/** @import { Graph } from '../lib/types.js' */

/** @typedef {{from: File | string, options: Record<string, any>}} Source A string is a URL. */

/** @type {Map<string, Source>} A browser keeps a chosen file only until the page is reloaded. */
const sources = new Map();

/** @param {string} graphId */
export const sourceOf = (graphId) => sources.get(graphId);

/**
 * @param {Source} source
 * @returns {Call}
 */
export const uploadCall = ({ from, options }) =>
  typeof from === 'string'
    ? { path: 'v1/graphs', json: { url: from, ...options } }
    : { path: 'v1/graphs', query: { name: from.name, ...options }, file: from };

/**
 * Sends a request with a progress bar in `place`, from which it can be cancelled.
 * @param {Call} call
 * @param {Element} place
 * @param {AbortSignal} signal
 */
export async function sendWithProgress(call, place, signal) {
  const stop = new AbortController();
  signal.addEventListener('abort', () => stop.abort());
  const bar = progressBar(button('Cancel', () => stop.abort()));
  /** @param {number} fraction */
  const show = (fraction) => bar.update('running', { phase: 'uploading', fraction, found: 0 });
  show(0);
  fill(place, bar.element);
  return send(call, stop.signal, show).finally(() => fill(place));
}

/**
 * @param {Source} source
 * @param {Element} place
 * @param {AbortSignal} signal
 * @returns {Promise<Graph>}
 */
export async function addGraph(source, place, signal) {
  const graph = await sendWithProgress(uploadCall(source), place, signal);
  sources.set(graph.id, source);
  return graph;
}
