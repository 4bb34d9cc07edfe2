/** Posts added and removed edges, which make a new version of a graph. */
import { refresh, remember } from '../lib/address.js';
import { h, row, slot } from '../lib/dom.js';
import { curlButton } from './curl.js';
import { form, submitButton } from './fields.js';
import { sendWithProgress } from './sources.js';
import { attempt } from './states.js';

/** @import { Graph } from '../lib/types.js' */

/**
 * What the update did goes into the address, where the graph's view finds it.
 * @param {Graph} graph
 * @param {AbortSignal} signal
 */
export function updatesForm(graph, signal) {
  const lines = h('textarea', { id: 'updates', rows: 4, placeholder: '+ ann bob\n- bob cy' });
  const picker = h('input', { id: 'updates-file', type: 'file' });
  const outcome = slot();
  const call = () => ({
    path: `v1/graphs/${graph.id}/updates`,
    query: { expect_version: graph.version },
    file: picker.files?.[0] ?? new File([lines.value], 'updates.txt'),
  });
  const submit = () => attempt(outcome, async () => {
    const { added, removed, ignored } = await sendWithProgress(call(), outcome, signal);
    remember({ added, removed, ignored });
    refresh();
  });
  return form(submit,
    h('div', { class: 'field' }, h('label', { for: lines.id }, 'One update a line'), lines,
      h('small', {}, '+ adds an edge and - removes one. If labels hold spaces, use commas: +,Ann Lee,Bo')),
    h('div', { class: 'field' }, h('label', { for: picker.id }, 'Or a file of them'), picker),
    outcome,
    row(submitButton('Post updates', ''), curlButton(call)));
}
