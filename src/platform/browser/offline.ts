/** Long enough for the first project to open before the rest of the program is fetched. */
const DELAY_MS = 5000;

/** Has a hosted page keep all its files, so that every feature works with the network off. */
export function keepForOffline() {
  // The command line serves at this address, from this machine's own disk.
  if (!import.meta.env.PROD || location.hostname === '127.0.0.1') return;
  // A browser that refuses loses nothing but offline use.
  setTimeout(() => navigator.serviceWorker?.register('./offline-worker.js').catch(() => undefined), DELAY_MS);
}
