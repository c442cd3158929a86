import type { ReactNode } from 'react';
import type { Tone } from '../kit/badge';
import styles from './editor.module.css';
import type { Mark } from './marks';

interface NoticeProps {
  readonly tone?: Tone;
  readonly actions?: ReactNode;
  readonly children: ReactNode;
}

/** A strip across the pane. It is announced, and never takes the focus. */
export const Notice = ({ tone = 'neutral', actions, children }: NoticeProps) => (
  <div className={styles.notice} data-tone={tone}>
    <p role="status">{children}</p>
    {actions && <div className="button-row">{actions}</div>}
  </div>
);

export const ErrorNotice = ({ error, actions }: { error: Mark | undefined; actions?: ReactNode }) =>
  error && (
    <Notice tone="error" actions={actions}>
      {error.line && `Line ${error.line}: `}
      {error.message}
    </Notice>
  );
