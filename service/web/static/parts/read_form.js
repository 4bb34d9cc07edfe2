/** Corrects how a graph was read, by reading its source again with other options. */
import { go } from '../lib/address.js';
import { send } from '../lib/api.js';
import { h, row, slot } from '../lib/dom.js';
import { curlButton } from './curl.js';
import { fieldSet, form, submitButton } from './fields.js';
import { addGraph, sourceOf, uploadCall } from './sources.js';
import { attempt, problemNotice } from './states.js';

/** @import { Graph, Parameter } from '../lib/types.js' */

/**
 * @param {Graph} graph
 * @param {Parameter[]} readOptions
 * @param {AbortSignal} signal
 */
export function readForm(graph, readOptions, signal) {
  const known = sourceOf(graph.id);
  const fields = fieldSet(readOptions, known?.options ?? {});
  const picker = h('input', { type: 'file', id: 'file-again', required: !known });
  const outcome = slot();
  const source = () => ({
    from: picker.files?.[0] ?? known?.from ?? new File([], graph.name),
    options: fields.values(),
  });
  const submit = () => attempt(outcome, async () => {
    const added = await addGraph(source(), outcome, signal);
    if (graph.status === 'failed') await send({ method: 'DELETE', path: `v1/graphs/${graph.id}` });
    go(`graphs/${added.id}`);
  }, (problem) => !fields.blame(problem) && problemNotice(problem));

  const pickerLabel = known ? 'A corrected file, if you have one' : 'Choose the file again';
  return form(submit,
    graph.error && !fields.blame(graph.error) && problemNotice(graph.error),
    fields.element,
    h('div', { class: 'field' }, h('label', { for: picker.id }, pickerLabel), picker),
    row(submitButton('Read again', graph.error ? 'primary' : ''), curlButton(() => uploadCall(source()))),
    outcome);
}
