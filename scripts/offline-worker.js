// The service worker of a hosted designer. The build puts VERSION and FILES in front of this text.

const PREFIX = `starsmith ${registration.scope} `;
const CACHE = PREFIX + VERSION;

addEventListener('install', (event) => {
  // Assets are named by their content, so only the page itself may be stale in the browser's cache.
  const requests = [new Request('./', { cache: 'reload' }), ...FILES];
  event.waitUntil(caches.open(CACHE).then((cache) => cache.addAll(requests)));
});

// A new version takes over only when the tabs of the old one are closed, so they keep their files until then.
addEventListener('activate', (event) => {
  const dropOld = (names) =>
    names.filter((name) => name.startsWith(PREFIX) && name !== CACHE).map((name) => caches.delete(name));
  event.waitUntil(Promise.all([clients.claim(), caches.keys().then((names) => Promise.all(dropOld(names)))]));
});

addEventListener('fetch', (event) => {
  const { request } = event;
  const cached = (wanted) => caches.match(wanted, { cacheName: CACHE, ignoreVary: true });
  if (request.mode === 'navigate') event.respondWith(fetch(request).catch(() => cached('./')));
  else if (!request.url.startsWith(`${registration.scope}api/`)) {
    event.respondWith(cached(request).then((response) => response ?? fetch(request)));
  }
});
