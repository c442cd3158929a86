import { expose } from 'comlink';
import { openBrowserSession } from '../session';
import { createPreviewHost } from './preview-host';
import type { ProgressMessage } from './progress';

expose(createPreviewHost(openBrowserSession, (progress) => postMessage({ progress } satisfies ProgressMessage)));
