import { expose } from 'comlink';
import { createModelHost } from './model-host';

expose(createModelHost());
