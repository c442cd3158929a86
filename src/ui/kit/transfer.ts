import { messageOf } from '../../core/model';
import { toast } from '../../store/toasts';

const REVOKE_AFTER_MS = 60_000;

export function download(name: string, content: string | Uint8Array | Blob, type = 'application/octet-stream') {
  const blob = content instanceof Blob ? content : new Blob([content.slice()], { type });
  const link = Object.assign(document.createElement('a'), { href: URL.createObjectURL(blob), download: name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), REVOKE_AFTER_MS);
}

/** Empty when the user cancels. */
export function pickFiles({ accept = '', multiple = false, folder = false } = {}): Promise<File[]> {
  const input = Object.assign(document.createElement('input'), { type: 'file', accept, multiple });
  input.webkitdirectory = folder;
  return new Promise((resolve) => {
    input.onchange = () => resolve([...(input.files ?? [])]);
    input.oncancel = () => resolve([]);
    input.click();
  });
}

export async function copyText(text: string, what = 'Text') {
  try {
    await navigator.clipboard.writeText(text);
    toast({ message: `${what} copied.`, tone: 'success' });
  } catch (error) {
    toast({ message: `The browser did not allow copying: ${messageOf(error)}`, tone: 'error' });
  }
}
