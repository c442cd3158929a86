import type { ComponentProps } from 'react';

/** A severity is a tone too. */
export type Tone = 'neutral' | 'accent' | 'success' | 'info' | 'warning' | 'error';

export const Badge = ({ tone = 'neutral', className = '', ...rest }: ComponentProps<'span'> & { tone?: Tone }) => (
  <span className={`badge ${className}`} data-tone={tone} {...rest} />
);
