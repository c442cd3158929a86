import { createProject, openHome, wouldLoseWork } from '../../store/projects';
import { useSaving } from '../../store/saving';
import { services } from '../../store/services';
import { opening } from './project-actions';

export const SHARE_PREFIX = '#share=';

/** The address names the open project, so that a reload or a bookmark comes back to it. */
function showAddress() {
  const { home, opening } = useSaving.getState();
  const hash = home ? `#${home.address}` : '';
  document.title = home ? `${home.name} · Starsmith` : 'Starsmith';
  // An address that could not be opened is kept, so that a reload tries it again.
  if (opening || hash === location.hash || (!home && location.hash.startsWith('#secret='))) return;
  const method = location.hash.startsWith('#secret=') && home && !home.folder ? 'pushState' : 'replaceState';
  history[method](null, '', location.pathname + location.search + hash);
}

async function lastProject() {
  const { library } = services();
  const [last] = await library.list();
  // A folder needs a click before the browser lets us in again.
  return last && !last.folder ? library.open(last.address) : undefined;
}

async function openAddress(hash: string) {
  if (hash.startsWith(SHARE_PREFIX)) {
    const { unpackLink } = await import('../../core/project/share-link');
    const { name, files } = await unpackLink(hash.slice(SHARE_PREFIX.length));
    return createProject(name, files);
  }
  const home = hash ? await services().library.open(hash.slice(1)) : await lastProject();
  if (home) await openHome(home);
}

/** Opens what the address names, now and whenever it changes, and warns before unsaved work is left behind. */
export function followAddress() {
  const follow = () => {
    const { hash } = location;
    return opening(() => openAddress(hash));
  };
  addEventListener('hashchange', follow);
  addEventListener('beforeunload', (event) => {
    const { unsaved, failure, conflicts } = useSaving.getState();
    if (wouldLoseWork() || (unsaved && (failure || conflicts.length > 0))) event.preventDefault();
  });
  useSaving.subscribe(showAddress);
  void follow();
}
