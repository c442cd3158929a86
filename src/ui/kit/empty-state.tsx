import { LoaderCircle, type LucideIcon } from 'lucide-react';
import type { ReactNode } from 'react';

interface EmptyStateProps {
  readonly icon?: LucideIcon;
  readonly title: string;
  readonly children?: ReactNode;
  /** Buttons for the next step. */
  readonly actions?: ReactNode;
}

export const EmptyState = ({ icon: Icon, title, children, actions }: EmptyStateProps) => (
  <div className="empty-state">
    {Icon && <Icon size={24} strokeWidth={1.5} aria-hidden />}
    <h2>{title}</h2>
    {children && <p>{children}</p>}
    {actions && <div className="button-row">{actions}</div>}
  </div>
);

/** Fills its pane, and appears only after 200 ms. */
export const Progress = ({ label }: { label: string }) => (
  <div className="empty-state progress" role="status">
    <LoaderCircle size={20} aria-hidden />
    {label}
  </div>
);
