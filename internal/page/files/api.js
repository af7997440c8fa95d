/** The control API, and the loops that ask it again and again. */

/**
 * @typedef {{name: string, color: string, pattern: string}} LED
 * @typedef {{name: string, profile: string, serial: number, mac: string, ip: string, phase: string, leds: LED[],
 *   cables: Record<string, boolean>, plcs: {station: number, status: string}[],
 *   netlink?: string, s7?: string, netx?: string, modbus?: string, shm?: string}} Device
 */

/** A refusal by the daemon, as opposed to its absence. */
export class Refusal extends Error {}

/** Sends "up", "gone" and "locked" as the daemon's state is seen. */
export const link = new EventTarget();

const patience = 15000;

/**
 * @param {string} method
 * @param {string} path
 * @param {unknown} [body]
 * @returns {Promise<Response>}
 */
export async function send(method, path, body) {
  const token = sessionStorage.getItem('token');
  let response;
  try {
    response = await fetch('/api/v1' + path, {
      method, body: body === undefined ? null : JSON.stringify(body), signal: AbortSignal.timeout(patience),
      headers: token ? { Authorization: 'Bearer ' + token } : {},
    });
  } catch (error) {
    link.dispatchEvent(new Event('gone'));
    throw error;
  }
  link.dispatchEvent(new Event(response.status === 401 ? 'locked' : 'up'));
  if (!response.ok) throw new Refusal((await response.json()).error);
  return response;
}

/**
 * @param {string} path
 * @returns {Promise<any>}
 */
export async function get(path) {
  return (await send('GET', path)).json();
}

/**
 * Runs work again and again, never twice at once, and not while the tab is hidden. A slow
 * page so asks less often, and a lost daemon is found again.
 * @param {number} pause in milliseconds
 * @param {() => Promise<unknown>} work
 * @returns {() => void} asks for the next run now
 */
export function repeat(pause, work) {
  let hurry = () => {}, asked = false;
  (async () => {
    for (;;) {
      asked = false;
      if (!document.hidden) await work().catch(reportBug);
      if (!asked) await new Promise(resolve => { hurry = () => resolve(null); setTimeout(resolve, pause); });
    }
  })();
  return () => { asked = true; hurry(); };
}

/** @param {Error} error */
function reportBug(error) {
  const expected = error instanceof Refusal || error instanceof DOMException || /fetch|network|load failed/i.test(error.message);
  if (!expected) console.error(error);
}
