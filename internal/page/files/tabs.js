/** The views of the bench. Only the one in sight asks the daemon. */
import { repeat } from './api.js';
import { chosen } from './devices.js';
import { byId } from './dom.js';

const tabs = /** @type {HTMLElement[]} */ ([...document.querySelectorAll('[role=tab]')]);

/** @param {HTMLElement} picked */
function select(picked) {
  for (const tab of tabs) {
    tab.ariaSelected = String(tab === picked);
    tab.tabIndex = tab === picked ? 0 : -1;
    byId(tab.id.replace('tab-', '')).hidden = tab !== picked;
  }
  picked.dispatchEvent(new Event('shown'));
}

tabs.forEach((tab, i) => {
  tab.onclick = () => select(tab);
  tab.onkeydown = event => {
    const step = { ArrowRight: 1, ArrowLeft: tabs.length - 1 }[event.key];
    if (!step) return;
    const next = tabs[(i + step) % tabs.length];
    select(next);
    next.focus();
  };
});
select(tabs[0]);

/**
 * @param {string} id of a view
 * @param {number} pause in milliseconds
 * @param {() => Promise<unknown>} work
 * @returns {() => void} asks for the next run now
 */
export function whileShown(id, pause, work) {
  const refresh = repeat(pause, async () => chosen.name && !byId(id).hidden && work());
  byId('tab-' + id).addEventListener('shown', refresh);
  chosen.addEventListener('change', refresh);
  return refresh;
}
