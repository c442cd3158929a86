import { Command } from 'cmdk';
import { type LucideIcon, Search } from 'lucide-react';
import { useState } from 'react';
import { flushSync } from 'react-dom';
import { Dialog } from '../kit/dialog';
import { Keys } from '../kit/keys';
import styles from './palette.module.css';

export interface Choice {
  readonly id: string;
  readonly title: string;
  readonly detail?: string;
  readonly icon?: LucideIcon;
  readonly keys?: readonly string[];
  readonly run?: () => unknown;
}

interface SearchDialogProps {
  readonly title: string;
  readonly placeholder: string;
  /** Shown when nothing is found. */
  readonly nothing: string;
  /** The choices under each heading. */
  readonly search: (query: string) => Readonly<Record<string, readonly Choice[]>>;
  readonly onClose: () => void;
}

export function SearchDialog({ title, placeholder, nothing, search, onClose }: SearchDialogProps) {
  const [query, setQuery] = useState('');
  const groups = Object.entries(search(query)).filter(([, choices]) => choices.length > 0);
  // The dialog goes first, or it would hold on to the focus that the choice may want to move.
  const choose = ({ run }: Choice) => {
    flushSync(onClose);
    run?.();
  };
  return (
    <Dialog title={title} size="medium" bare onClose={onClose}>
      <Command label={title} shouldFilter={false} loop vimBindings={false} className={styles.palette}>
        <div className={styles.search}>
          <Search size={16} aria-hidden />
          <Command.Input value={query} onValueChange={setQuery} placeholder={placeholder} />
        </div>
        {groups.length === 0 && <p role="status">{nothing}</p>}
        <Command.List label="Results" hidden={groups.length === 0}>
          {groups.map(([heading, choices]) => (
            <Command.Group key={heading} heading={heading}>
              {choices.map(({ icon: Icon, ...choice }) => (
                <Command.Item key={choice.id} value={`${heading} ${choice.id}`} onSelect={() => choose(choice)}>
                  <span className={styles.icon}>{Icon && <Icon size={15} aria-hidden />}</span>
                  <span className={styles.title}>{choice.title}</span>
                  <span className={styles.detail}>{choice.detail}</span>
                  {choice.keys?.[0] && <Keys keys={choice.keys[0]} />}
                </Command.Item>
              ))}
            </Command.Group>
          ))}
        </Command.List>
      </Command>
    </Dialog>
  );
}
