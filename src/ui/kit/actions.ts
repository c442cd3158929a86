import type { LucideIcon } from 'lucide-react';
import { useEffect } from 'react';
import { create } from 'zustand';

/** Something that the user can do: an entry of the palette, a line of the shortcut sheet, a menu item. */
export interface Action {
  readonly title: string;
  readonly group: string;
  /** Other words that find it in the search. */
  readonly keywords?: string;
  readonly icon?: LucideIcon;
  /** Such as `Mod+K`. Keys without Mod or Alt do nothing while the user types. */
  readonly keys?: readonly string[];
  readonly disabled?: boolean;
  /** Its view binds the keys itself, so that they work only while that view has the focus. */
  readonly scoped?: boolean;
  /** Without it the action only documents keys that its view handles itself. */
  readonly run?: () => unknown;
}

/** The actions of everything that is mounted now. */
export const useActionList = create<{ actions: readonly Action[] }>(() => ({ actions: [] }));

/** Offers actions, and binds their keys, while the component is mounted. Pass a constant or memoised list. */
export function useActions(offered: readonly Action[]) {
  useEffect(() => {
    useActionList.setState(({ actions }) => ({ actions: [...actions, ...offered] }));
    return () =>
      useActionList.setState(({ actions }) => ({ actions: actions.filter((action) => !offered.includes(action)) }));
  }, [offered]);
}
