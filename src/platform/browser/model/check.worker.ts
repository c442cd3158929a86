import { expose } from 'comlink';
import { createCheckHost } from './check-host';

expose(createCheckHost());
