/** The dual-port memory: a map of its blocks, and one of them as fields and bytes. */
import { get } from './api.js';
import { chosen, devicePath } from './devices.js';
import { bodyOf, byId, hex4, lightUp, make, rebuild, row, setText } from './dom.js';
import { whileShown } from './tabs.js';

/**
 * @typedef {{name: string, offset: number, size: number, value: string}} Field
 * @typedef {{name: string, offset: number, size: number, writer: string, holder?: string, fields: Field[]}} Block
 */

const bytesInRow = 16;
let picked = 'handshake cells', before = { device: '', data: '' };

/** @type {HTMLElement[]} the bytes of the block that is shown */
let cells = [];

/**
 * @param {string} data
 * @param {Block} block
 * @returns {string}
 */
function digitsOf(data, block) {
  return data.slice(2 * block.offset, 2 * (block.offset + block.size));
}

/**
 * @param {Block[]} blocks
 * @param {string} data
 */
function showMap(blocks, data) {
  const map = byId('map');
  rebuild(map, blocks.map(block => [block.name, block.offset]), () => blocks.map(block => {
    const button = make('button', { onclick: () => { picked = block.name; refresh(); } }, make('code', {}, hex4(block.offset)), block.name, make('b'));
    button.dataset.writer = block.writer;
    return button;
  }));
  blocks.forEach((block, i) => {
    const button = map.children[i], holder = /** @type {HTMLElement} */ (button.lastChild);
    button.ariaCurrent = String(block.name === picked);
    holder.dataset.holder = block.holder ?? '';
    holder.title = block.holder ? 'held by ' + block.holder : '';
    setText(holder, block.holder ?? '');
    if (before.device === chosen.name && digitsOf(before.data, block) !== digitsOf(data, block)) lightUp(button);
  });
}

/** @param {Block} block */
function showFields(block) {
  const body = bodyOf('fields');
  const isNew = rebuild(body, [chosen.name, block.fields.map(field => [field.name, field.offset, field.size])], () => block.fields.map(field => {
    const line = row(hex4(field.offset), field.name, '');
    const from = field.offset - block.offset;
    line.tabIndex = 0;
    line.onmouseenter = line.onfocus = () => cells.forEach((cell, at) => cell.classList.toggle('picked', at >= from && at < from + field.size));
    return line;
  }));
  block.fields.forEach((field, i) => {
    if (setText(body.rows[i].cells[2], field.value) && !isNew) lightUp(body.rows[i]);
  });
}

/**
 * @param {Block} block
 * @param {string} digits
 */
function showBytes(block, digits) {
  const isNew = rebuild(byId('hex'), [chosen.name, block.offset, block.size], () => {
    cells = Array.from({ length: block.size }, () => make('span'));
    return Array.from({ length: Math.ceil(block.size / bytesInRow) }, (_, i) =>
      make('div', {}, make('code', {}, hex4(block.offset + i * bytesInRow)), ...cells.slice(i * bytesInRow, (i + 1) * bytesInRow)));
  });
  cells.forEach((cell, at) => {
    const text = digits.slice(2 * at, 2 * at + 2);
    if (!setText(cell, text)) return;
    cell.classList.toggle('zero', text === '00');
    if (!isNew) lightUp(cell);
  });
  byId('hex').onmouseover = event => {
    const cell = /** @type {HTMLElement} */ (event.target), offset = block.offset + cells.indexOf(cell);
    const field = block.fields.find(field => offset >= field.offset && offset < field.offset + field.size);
    if (offset >= block.offset) cell.title = `${hex4(offset)} ` + (field ? `${field.name} = ${field.value}` : 'reserved or unused');
  };
}

const refresh = whileShown('memory', 300, async () => {
  const device = chosen.name;
  /** @type {{blocks: Block[], data: string}} */
  const { blocks, data } = await get(devicePath() + '/dpm');
  if (device !== chosen.name) return;
  const block = blocks.find(block => block.name === picked) ?? blocks[0];
  showMap(blocks, data);
  setText(byId('block-name'), `${block.name}: ${block.size} bytes, written by ${block.writer}` + (block.holder ? `, held by ${block.holder}` : ''));
  showFields(block);
  showBytes(block, digitsOf(data, block));
  before = { device, data };
});
