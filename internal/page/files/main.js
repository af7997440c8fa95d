/** The page's frame: the link to the daemon, its token, and the theme. */
import { link, send } from './api.js';
import { chosen, refreshDevices } from './devices.js';
import { attempt, byId, setText } from './dom.js';
import './faults.js';
import './journal.js';
import './memory.js';
import './panel.js';
import './storage.js';
import './watch.js';

function clearProblem() {
  setText(byId('problem'), '');
}

chosen.addEventListener('change', clearProblem);
document.addEventListener('pointerdown', clearProblem);
document.addEventListener('input', clearProblem);
document.addEventListener('keydown', event => event.key === 'Escape' && clearProblem());

const login = byId('login', HTMLDialogElement), root = document.documentElement;

/**
 * @param {string} event
 * @param {string} text
 */
function onLink(event, text) {
  link.addEventListener(event, () => {
    if (setText(byId('link'), text) && event === 'up') {
      clearProblem();
      refreshDevices();
    }
    setText(byId('token-problem'), event === 'locked' && sessionStorage.getItem('token') ? 'It has refused the last one.' : '');
    document.body.classList.toggle('gone', event !== 'up');
    if (event === 'locked' && !login.open) login.showModal();
    if (event === 'up') login.close();
  });
}

onLink('up', 'connected to ' + location.host);
onLink('gone', 'The daemon is gone. Trying again …');
onLink('locked', 'The daemon wants its token.');

login.onsubmit = () => {
  sessionStorage.setItem('token', byId('token', HTMLInputElement).value.trim());
  refreshDevices();
};

byId('start-over').onclick = () => attempt(() => send('POST', '/actions', { do: 'scenario.reset' }));

root.dataset.theme = localStorage.getItem('theme') ?? '';
byId('theme').onclick = () => {
  const isDark = root.dataset.theme ? root.dataset.theme === 'dark' : matchMedia('(prefers-color-scheme: dark)').matches;
  root.dataset.theme = isDark ? 'light' : 'dark';
  localStorage.setItem('theme', root.dataset.theme);
};
