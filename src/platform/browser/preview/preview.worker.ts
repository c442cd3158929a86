import { expose } from 'comlink';
import { createPreviewHost } from './preview-host';
import type { ProgressMessage } from './progress';

const openBrowserSession = () => Promise.reject(new Error('The engine is not part of this build.'));

expose(createPreviewHost(openBrowserSession, (progress) => postMessage({ progress } satisfies ProgressMessage)));
