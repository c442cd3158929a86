const ON_MAC = /Mac|iPhone|iPad/.test(navigator.platform);

export const ARROWS: Readonly<Record<string, { x: number; y: number }>> = {
  ArrowLeft: { x: -1, y: 0 },
  ArrowRight: { x: 1, y: 0 },
  ArrowUp: { x: 0, y: -1 },
  ArrowDown: { x: 0, y: 1 },
};

/** Keys are written like `Mod+Shift+Z`, where Mod is Command on a Mac and Ctrl elsewhere. */
export const formatKeys = (keys: string) =>
  ON_MAC ? keys.replace('Mod+', '⌘').replace('Shift+', '⇧').replace('Alt+', '⌥') : keys.replace('Mod+', 'Ctrl+');

export function matchesKeys(event: KeyboardEvent, keys: string): boolean {
  const parts = keys.split(/\+(?!$)/);
  const key = parts.at(-1) ?? '';
  // A sign such as `?` needs Shift on some keyboards and not on others.
  const isSign = key.length === 1 && !/[a-z0-9]/i.test(key);
  // Alt turns a letter into another on a Mac, so there the physical key counts.
  const physical = event.altKey && event.code.replace(/^(Key|Digit)/, '') === key;
  return (
    (physical || event.key?.toLowerCase() === key.toLowerCase()) &&
    (event.ctrlKey || event.metaKey) === parts.includes('Mod') &&
    event.altKey === parts.includes('Alt') &&
    (isSign || event.shiftKey === parts.includes('Shift'))
  );
}

export const Keys = ({ keys }: { keys: string }) => <kbd className="keys">{formatKeys(keys)}</kbd>;
