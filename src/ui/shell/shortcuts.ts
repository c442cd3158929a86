import { useView } from '../../store/view';
import { useActionList } from '../kit/actions';
import { matchesKeys } from '../kit/keys';

const TEXT_FIELD = 'input:not([type=checkbox], [type=radio], [type=range]), textarea, select, [role=textbox]';
const EDITING_KEYS = /^([acvx]|Arrow.*|Home|End|Backspace|Delete)$/i;
const HISTORY_KEYS = /^[yz]$/i;

/** The field whose text has not been committed. Undo there takes back typing, not the last edit of the design. */
let drafting: EventTarget | null = null;

function belongsToField({ target, key, ctrlKey, metaKey, altKey }: KeyboardEvent): boolean {
  if (!(target instanceof Element) || !target.closest(TEXT_FIELD)) return false;
  // On many keyboards Alt, alone or with Ctrl, types a character.
  if (altKey || !(ctrlKey || metaKey)) return true;
  return EDITING_KEYS.test(key) || (HISTORY_KEYS.test(key) && target === drafting);
}

function press(event: KeyboardEvent) {
  if (event.key === 'Enter' || event.key === 'Escape') drafting = null;
  const inPopup = event.target instanceof Element && event.target.closest('[role=dialog], [role=menu]');
  if (event.defaultPrevented || event.isComposing || inPopup || useView.getState().dialog) return;
  if (belongsToField(event)) return;
  const { actions } = useActionList.getState();
  const action = actions.findLast(
    ({ keys, run, scoped }) => run && !scoped && keys?.some((each) => matchesKeys(event, each)),
  );
  if (!action) return;
  event.preventDefault();
  if (!action.disabled) action.run?.();
}

/** Binds the keys of every action on offer. Returns how to stop. */
export function listenForShortcuts() {
  const controller = new AbortController();
  const { signal } = controller;
  const noteDraft = ({ type, target }: Event) => {
    drafting = type === 'input' && !(target instanceof HTMLSelectElement) ? target : null;
  };
  addEventListener('keydown', press, { signal });
  addEventListener('input', noteDraft, { signal });
  addEventListener('focusout', noteDraft, { signal });
  return () => controller.abort();
}
