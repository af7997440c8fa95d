/** A value over the last minute. */
import { make, setText } from './dom.js';

const span = 60000, shortestSpan = 3000, width = 200, height = 34, svg = 'http://www.w3.org/2000/svg';

export class Plot {
  /** @type {[time: number, value: number][]} */
  #points = [];
  #line = document.createElementNS(svg, 'polyline');
  #range = make('small');

  constructor() {
    const picture = document.createElementNS(svg, 'svg');
    picture.setAttribute('viewBox', `0 -2 ${width} ${height + 4}`);
    picture.ariaHidden = 'true';
    picture.append(this.#line);
    this.element = make('span', {}, picture, this.#range);
  }

  /** @param {string} text is left out unless it is a number or a boolean */
  add(text) {
    const value = Number(text.replace('true', '1').replace('false', '0')), now = performance.now();
    if (text === '' || !Number.isFinite(value)) return;
    this.#points = [...this.#points.filter(([time]) => now - time < span), [now, value]];
    const values = this.#points.map(point => point[1]), least = Math.min(...values), most = Math.max(...values);
    const y = (/** @type {number} */ v) => (most === least ? 0.5 : (most - v) / (most - least)) * height;
    const shown = Math.max(now - this.#points[0][0], shortestSpan);
    this.#line.setAttribute('points', this.#points.map(([time, v]) => `${width - (now - time) / shown * width},${y(v)}`).join(' '));
    setText(this.#range, most === least ? '' : `${+least.toPrecision(5)} to ${+most.toPrecision(5)}`);
  }
}
