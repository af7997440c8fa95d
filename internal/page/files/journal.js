/** The live journal. It asks only for the latest entries, so no traffic can outrun it. */
import { link, Refusal, repeat, send } from './api.js';
import { chosen } from './devices.js';
import { byId, make, setText, spaced } from './dom.js';

/**
 * @typedef {{seq: number, time: string, kind: string, device?: string, face?: string, client?: number, command?: string, op?: string,
 *   station?: number, address?: string, size?: number, result?: string, rule?: string, text?: string, data?: string}} Entry
 */

const maxRows = 400, perAsk = 200;
const list = byId('entries'), filter = byId('filter-words', HTMLInputElement);
const all = byId('all-devices', HTMLInputElement), pause = byId('pause', HTMLInputElement);
const arrows = new Map([['request', '→'], ['answer', '←'], ['indication', '⇠']]);
const successes = ['OK', 'CON_OK', 'ACTIVE', 'WAITING', 'IDLE'];

/** seen is null until the first answer to the present filter. */
let view = { seen: /** @type {string | null} */ (null) };

/**
 * @param {Entry} e
 * @returns {HTMLLIElement}
 */
function makeRow(e) {
  const where = [(all.checked || e.device !== chosen.name) && e.device, e.face && e.face + (e.client ? '#' + e.client : '')].filter(Boolean).join(' ');
  const what = [e.rule, e.command, e.op, e.station !== undefined && 'station ' + e.station, e.address, e.size && `(${e.size} B)`, e.text];
  const result = make('span', { className: successes.includes(e.result ?? 'OK') ? '' : 'failed' }, e.result ?? '');
  const line = [make('time', {}, new Date(e.time).toISOString().slice(11, 23)), ' ', make('b', {}, `${where} ${arrows.get(e.kind) ?? e.kind}`), ' ', what.filter(Boolean).join(' '), ' ', result];
  const content = e.data ? [make('details', {}, make('summary', {}, ...line), make('code', {}, spaced(e.data)))] : line;
  return make('li', { className: e.kind }, ...content);
}

const refresh = repeat(300, async () => {
  if (!chosen.name || pause.checked && view.seen !== null) return;
  const asked = view, query = new URLSearchParams({ last: String(perAsk) }), texts = [];
  if (!all.checked && !chosen.isOnly) query.set('device', chosen.name);
  if (asked.seen !== null) query.set('after', asked.seen);
  for (const word of filter.value.split(/\s+/).filter(Boolean)) {
    const [key, value] = word.split('=');
    if (value === undefined) texts.push(word.toLowerCase());
    else if (value) query.set(key, value);
  }
  try {
    const response = await send('GET', '/journal?' + query);
    /** @type {Entry[]} */
    const entries = await response.json();
    if (asked !== view) return;
    if (asked.seen === null) list.replaceChildren();
    else if (entries.length === perAsk) list.prepend(make('li', { className: 'note' }, '… more came than can be shown; filter, or use --journal'));
    asked.seen = response.headers.get('Journal-Seq');
    show(entries, texts);
    setText(byId('filter-problem'), '');
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    setText(byId('filter-problem'), error.message);
  }
});

/**
 * @param {Entry[]} entries
 * @param {string[]} texts must all stand in a row
 */
function show(entries, texts) {
  list.prepend(...entries.reverse().map(makeRow).filter(item => texts.every(text => item.textContent?.toLowerCase().includes(text))));
  while (list.children.length > maxRows) list.lastChild?.remove();
}

function startOver() {
  view = { seen: null };
  refresh();
}

filter.oninput = all.onchange = startOver;
chosen.addEventListener('change', startOver);
// The daemon that comes back may be another, whose entries count from 1.
link.addEventListener('gone', () => { view = { seen: null }; });
byId('filter').onsubmit = event => event.preventDefault();
