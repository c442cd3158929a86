import { ChevronRight } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import styles from '../inspector.module.css';

interface SectionProps {
  readonly title: string;
  /** A few words beside the title, such as a count. */
  readonly note?: string | number;
  readonly closed?: boolean;
  readonly minor?: boolean;
  readonly children: ReactNode;
}

/** What the user opened or closed stays so for the next table. */
const remembered = new Map<string, boolean>();

export function Section({ title, note, closed = false, minor, children }: SectionProps) {
  const [open, setOpen] = useState(remembered.get(title) ?? !closed);
  const Heading = minor ? 'h3' : 'h2';
  const toggle = () => {
    remembered.set(title, !open);
    setOpen(!open);
  };
  return (
    <div className={minor ? styles.minorSection : styles.section}>
      <Heading>
        <button type="button" aria-expanded={open} onClick={toggle}>
          <ChevronRight size={14} aria-hidden />
          {title}
          {Boolean(note) && <span className="muted">{note}</span>}
        </button>
      </Heading>
      {open && <div className={styles.fields}>{children}</div>}
    </div>
  );
}
