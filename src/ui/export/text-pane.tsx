import styles from './export.module.css';

const SHOWN_CHARACTERS = 200_000;

/** Text to read and select. A very long one is cut, and says so. */
export function TextPane({ label, text }: { label: string; text: string }) {
  const cut = text.length > SHOWN_CHARACTERS ? '\n\n… The download has the rest.' : '';
  return <textarea className={styles.text} aria-label={label} readOnly value={text.slice(0, SHOWN_CHARACTERS) + cut} />;
}
