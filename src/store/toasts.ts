import { create } from 'zustand';
import { messageOf } from '../core/model/problem';

export interface Toast {
  readonly message: string;
  readonly tone?: 'info' | 'success' | 'error';
  readonly action?: { readonly title: string; readonly run: () => void };
}

const MOST_SHOWN = 3;

export const useToasts = create<{ toasts: readonly Toast[] }>(() => ({ toasts: [] }));

export const toast = (next: Toast) =>
  useToasts.setState(({ toasts }) => ({
    toasts: [...toasts.filter(({ message }) => message !== next.message), next].slice(-MOST_SHOWN),
  }));

export const toastError = (error: unknown) => toast({ message: messageOf(error), tone: 'error' });

export const dismissToast = (gone: Toast) =>
  useToasts.setState(({ toasts }) => ({ toasts: toasts.filter((shown) => shown !== gone) }));
